using PureEcon.Plots;
using PureEcon.Smoothing;

namespace PureEcon.Cli;

internal sealed class SmoothingCommands : Topic
{
    public override Definition[] Commands => [new("lpoly", Smooth)];

    private static Outcome Smooth(Call call)
    {
        var (options, data) = (call.Options, call.Data);
        var stated = call.Words is [var outcome, var regressor]
            ? new LocalPolynomial(call.Notation.Unabbreviated(outcome), call.Notation.Unabbreviated(regressor))
            : throw call.Usage("Y X");
        // Stata's default kernel has variance one, and so reaches √5 bandwidths.
        var (kernel, reach) = Text.Choose(
            options.Value("k:ernel") ?? "epanechnikov",
            "kernel",
            ("epan2", (SmoothingKernel.Epanechnikov, 1.0)),
            ("ep:anechnikov", (SmoothingKernel.Epanechnikov, Math.Sqrt(5))),
            ("tri:angle", (SmoothingKernel.Triangular, 1.0)),
            ("rec:tangle", (SmoothingKernel.Uniform, 1.0))
        );
        var at = options.Value("at") is { } name
            ? data.Column(call.Notation.Variable(name.Trim())).OrRefuse()
            : null;
        int[] rows = [.. Enumerable.Range(0, data.RowCount).Where(row => at?.IsMissing(row) != true)];
        if (at is not null && (at.IsText || rows.Length == 0))
            throw new Refusal($"at() needs numbers, and '{at.Name}' has none.");
        var (names, errors) = (Text.Words(options.Value("gen:erate") ?? ""), Text.Words(options.Value("se") ?? ""));
        if (names.Length > 2 || (names.Length == 1 && at is null) || errors.Length > 1)
            throw call.Usage("Y X, generate(GRID SMOOTH) se(NAME), where at() makes GRID optional");
        options.Allow("nogr:aph", "nosc:atter");
        var draw = call.Figure(() => new SmoothPlot { Band = options.Flag("ci") });
        var smoother = stated with
        {
            Degree = options.Integer("deg:ree") ?? 0,
            Kernel = kernel,
            Bandwidth = reach * options.Number("bw:idth"),
            At = at is null ? [] : [.. rows.Select(row => at[row])],
            Points = options.Integer("n") ?? stated.Points,
            Where = call.Where,
            Weights = call.Weights(),
            ConfidenceLevel = call.ConfidenceLevel() ?? stated.ConfidenceLevel,
        };
        var curve = call.Run(smoother, call.Data);
        Column Of(string name, Func<SmoothPoint, double> value) =>
            Column.Create(
                name,
                data.RowCount,
                row =>
                    Array.BinarySearch(rows, row) is >= 0 and var i && i < curve.Points.Count
                        ? value(curve.Points[i])
                        : double.NaN
            );
        var extended = WithNew(
            data,
            [
                .. names.SkipLast(1).Select(grid => Of(grid, point => point.At)),
                .. names.TakeLast(1).Select(smooth => Of(smooth, point => point.Mean)),
                .. errors.Select(error => Of(error, point => point.StandardError)),
            ]
        );
        draw(curve);
        var shown = call.Show(
            curve,
            curve.Points.Select(point => new Row(
                "",
                Notation.Spell(point.At),
                ("estimate", point.Mean),
                ("se", point.StandardError),
                ("low", point.Low),
                ("high", point.High)
            )),
            new()
            {
                ["N"] = curve.Observations,
                ["ngrid"] = curve.Points.Count,
                ["degree"] = smoother.Degree,
                ["bwidth"] = curve.Bandwidth / reach,
            }
        );
        return shown with { Session = shown.Session with { Data = extended } };
    }

    /// <summary>Adds columns, and refuses to replace any.</summary>
    internal static Dataset WithNew(Dataset data, IEnumerable<Column> columns) =>
        columns.Aggregate(
            data,
            (sofar, column) =>
                sofar.Transform(new Generate(column.Name, 0)).Bind(named => named.With(column)).OrRefuse()
        );
}
