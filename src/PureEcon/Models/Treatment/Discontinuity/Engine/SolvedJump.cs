namespace PureEcon.Treatment;

/// <summary>A discontinuity's estimates. Each is a weighted sum of outcomes, so one formula gives every variance.</summary>
internal sealed record SolvedJump(
    Solution Solution,
    CutoffBandwidths Bandwidths,
    Sides Rows,
    Sides EffectiveRows,
    Sides Limits
) : ISolved
{
    // A jump is rounding when it is less than this share of the sum of its terms' sizes.
    private const double RoundingShare = 1e-11;

    // Staiger and Stock's rule of thumb for a first-stage F.
    private const double WeakBelow = 10;

    public static Fin<SolvedJump> Of(RegressionDiscontinuity model, Frame frame) =>
        from sample in CutoffSample.Of(model, frame)
        let selector = model.Bandwidth is null ? new BandwidthSelector(model, sample) : null
        from start in selector?.Choose(model.Rule) ?? new CutoffBandwidths(model.Bandwidth!, model.Bandwidth!)
        let bandwidths = start with
        {
            Bias = model.BandwidthRatio is { } ratio
                ? Sides.Of(side => start.Main[side] / ratio)
                : model.BiasBandwidth ?? start.Bias,
        }
        from limits in Enumerable
            .Range(0, 2)
            .Each(side => Limit.Of(model, sample.Both[side], bandwidths.Main[side], bandwidths.Bias[side]))
        let slopes = CovariateSlopes.Of([.. limits.Select(limit => (limit.Side, limit.Main))])
        from jumps in Jumps(model, limits, slopes)
        let solution = SolutionOf(model, frame, limits, jumps)
        select new SolvedJump(
            solution with
            {
                Notes = [.. selector?.Notes ?? [], .. OmittedNotes(frame, slopes), .. solution.Notes],
            },
            bandwidths,
            sample.Rows,
            Sides.Of(side => sample.Both[side].Within(model.Kernel, bandwidths.Main[side])),
            Sides.Of(side => Apply(limits[side].Conventional, slopes.Combine(sample.Both[side], 1)))
        );

    private static double Apply(double[] influence, double[] y) =>
        Sums.Dot(influence, y.AsSpan(0, influence.Length));

    /// <summary>The conventional and robust effects, and then the same for any first stage.</summary>
    private static Fin<Jump[]> Jumps(RegressionDiscontinuity model, Limit[] limits, CovariateSlopes slopes)
    {
        Fin<Jump[]> JumpsOf(params double[] shares)
        {
            var y = Array.ConvertAll(limits, limit => slopes.Combine(limit.Side, shares));
            return Enumerable.Range(0, 2).Each(kind => Jump.Of(model, limits, y, isRobust: kind == 1));
        }
        if (model.Treatment is not { } treatment)
            return JumpsOf(1);
        return from outcome in JumpsOf(1)
            from first in JumpsOf(0, 1)
            from _ in Check.That(
                Math.Abs(first[0].Value) > RoundingShare * first[0].Size,
                () =>
                    new InvalidVariable(
                        treatment,
                        $"The treatment '{treatment}' does not change at the cutoff, so no effect is identified.",
                        "Check the cutoff and the treatment."
                    )
            )
            let ratio = outcome[0].Value / first[0].Value
            // The delta method: the ratio's error and bias are those of this combination's jump, which is conventionally zero.
            from linear in JumpsOf(1 / first[0].Value, -ratio / first[0].Value)
            select new[]
            {
                linear[0] with
                {
                    Value = ratio,
                },
                linear[1] with
                {
                    Value = ratio + linear[1].Value,
                },
                first[0],
                first[1],
            };
    }

    private static Solution SolutionOf(RegressionDiscontinuity model, Frame frame, Limit[] limits, Jump[] jumps)
    {
        var (count, identity) = (jumps.Length, Matrix.Identity(jumps.Length));
        var units = Array.ConvertAll(
            jumps,
            jump => limits.SelectMany((limit, side) => LocalErrors.ByUnit(limit.Side, jump.Scores[side])).ToArray()
        );
        var covariance = Matrix.Create(count, count, (i, j) => Sums.Dot(units[i], units[j]));
        Fin<Sandwich> Sandwich()
        {
            if (!covariance.IsFinite)
                return new InvalidVariable(
                    model.Outcome,
                    $"'{model.Outcome}' or '{model.Running}' has values too large or too small to compute variances with.",
                    "Rescale it."
                );
            var scores = new RowTable(frame.Sample.Count, count);
            for (var j = 0; j < count; j++)
            for (var side = 0; side < 2; side++)
            for (var i = 0; i < jumps[j].Scores[side].Length; i++)
                scores.Row(limits[side].Side.Positions[i])[j] = jumps[j].Scores[side][i];
            return new Sandwich(covariance, identity, RowStream.Of(scores, frame.Execution)) { IsBare = true };
        }
        Label LabelOf(int index) =>
            new(index < 2 ? $"{frame.Outcome}" : "first", index % 2 == 0 ? "Conventional" : "Robust");
        var isWeak = count > 2 && Math.Pow(jumps[3].Value, 2) < WeakBelow * covariance[3, 3];
        return new(
            [.. Enumerable.Range(0, count).Select(LabelOf)],
            Array.ConvertAll(jumps, jump => jump.Value),
            identity,
            identity,
            Sandwich
        )
        {
            Notes = isWeak
                ?
                [
                    new(
                        NoteKind.Caution,
                        model.Treatment!,
                        $"The change in '{model.Treatment}' at the cutoff is weak (its robust z² is below 10), so the effect's interval may mislead."
                    ),
                ]
                : [],
        };
    }

    private static IEnumerable<Note> OmittedNotes(Frame frame, CovariateSlopes slopes) =>
        frame
            .Design.Columns.Where((_, j) => !slopes.Kept.Contains(j))
            .Select(column => new Note(
                NoteKind.TermOmitted,
                column.Name,
                $"'{column.Name}' is omitted because the polynomials and earlier covariates span it near the cutoff."
            ));

    /// <summary>The weights that turn one side's outcomes into their limit at the cutoff, before and after correcting its bias.</summary>
    private sealed record Limit(
        CutoffSide Side,
        PolynomialFit Main,
        PolynomialFit Bias,
        double[] Conventional,
        double[] Corrected
    )
    {
        public static Fin<Limit> Of(RegressionDiscontinuity model, CutoffSide side, double h, double b)
        {
            var rows = side.Within(model.Kernel, Math.Max(h, b));
            return from main in side.Fit(model.Kernel, h, model.P, rows)
                from bias in side.Fit(model.Kernel, b, model.Q, rows)
                let own = Array.ConvertAll(
                    main.Influence(model.Derivative),
                    weight => weight * PolynomialFit.Factorial(model.Derivative)
                )
                let leak = own.Select((weight, i) => weight * Math.Pow(side.X[i], model.P + 1)).Sum()
                select new Limit(
                    side,
                    main,
                    bias,
                    own,
                    [.. own.Zip(bias.Influence(model.P + 1), (weight, next) => weight - leak * next)]
                );
        }
    }

    /// <summary>The right limit less the left, the sum of its terms' sizes, and each side's scores.</summary>
    private sealed record Jump(double Value, double Size, double[][] Scores)
    {
        public static Fin<Jump> Of(RegressionDiscontinuity model, Limit[] limits, double[][] y, bool isRobust)
        {
            var signed = limits
                .Select(
                    (limit, side) =>
                        Array.ConvertAll(
                            isRobust ? limit.Corrected : limit.Conventional,
                            weight => side == 0 ? -weight : weight
                        )
                )
                .ToArray();
            return from scores in Enumerable
                    .Range(0, 2)
                    .Each(side =>
                        LocalErrors.Scores(
                            model,
                            limits[side].Side,
                            isRobust ? limits[side].Bias : limits[side].Main,
                            signed[side],
                            y[side]
                        )
                    )
                select new Jump(
                    Apply(signed[0], y[0]) + Apply(signed[1], y[1]),
                    signed
                        .Select(
                            (weights, side) => weights.Select((weight, i) => Math.Abs(weight * y[side][i])).Sum()
                        )
                        .Sum(),
                    scores
                );
        }
    }
}
