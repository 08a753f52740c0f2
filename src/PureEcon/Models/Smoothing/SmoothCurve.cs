namespace PureEcon.Smoothing;

/// <summary>The estimated mean at one value of the regressor, with its pointwise interval; missing where the window holds too little.</summary>
public sealed record SmoothPoint(double At, double Mean, double StandardError, double Low, double High);

/// <summary>The result of <see cref="LocalPolynomial"/>.</summary>
public sealed record SmoothCurve : Reportable
{
    internal SmoothCurve(LocalPolynomial smoother, Sample sample, double bandwidth, SmoothPoint[] points)
    {
        (Specification, Observations, Bandwidth, Points) = (smoother, sample.Observations, bandwidth, new(points));
        var sparse = points.Count(point => double.IsNaN(point.StandardError));
        var note = new Note(
            NoteKind.MissingProduced,
            smoother.Outcome,
            $"The mean or its standard error is missing at {Spelling.Count(sparse, "point")}, where the window holds too few rows."
        );
        Notes = sparse == 0 ? sample.Notes : [.. sample.Notes, note];
    }

    /// <summary>The smoother.</summary>
    public LocalPolynomial Specification { get; }

    /// <inheritdoc cref="ModelFit.Observations"/>
    public double Observations { get; }

    /// <summary>The kernel's unit of distance.</summary>
    public double Bandwidth { get; }

    /// <summary>The estimates.</summary>
    public ValueList<SmoothPoint> Points { get; }

    private protected override Report Describe() =>
        new("Local polynomial regression")
        {
            Header =
            [
                new("Observations", Cell.Count(Observations)),
                new("Degree", Cell.Count(Specification.Degree)),
                new("Kernel", $"{Specification.Kernel}"),
                new("Bandwidth", Bandwidth),
            ],
            Tables =
            [
                new(
                    [Specification.Regressor, Specification.Outcome, "Std. err.", "Lower", "Upper"],
                    [
                        .. Points.Select(point =>
                            ValueList.Create<Cell>(point.At, point.Mean, point.StandardError, point.Low, point.High)
                        ),
                    ]
                ),
            ],
        };
}
