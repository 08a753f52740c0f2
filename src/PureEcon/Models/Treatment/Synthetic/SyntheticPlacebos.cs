namespace PureEcon.Treatment;

/// <summary>Gives each donor in turn a synthetic control from the other donors, and ranks the real gaps among theirs: <c>synth_runner</c>.</summary>
public sealed record SyntheticPlacebos : IStep<SyntheticControlFit, PlaceboGaps>
{
    /// <summary>Leaves out the placebos whose root mean squared gap before the treatment is more than this multiple of the treated unit's.</summary>
    public double? FitLimit { get; init; }

    /// <inheritdoc/>
    public Fin<PlaceboGaps> Run(SyntheticControlFit input, Execution? execution = null) =>
        from _ in LocalChecks.Positive(nameof(FitLimit), FitLimit)
        from __ in Check.That(
            input.Donors.Count > 1,
            () =>
                new InsufficientData(
                    "A placebo needs a donor of its own, and the pool has only one.",
                    "Add donors."
                )
        )
        from matcher in DonorMatcher.Of(
            input.Specification,
            input.Pool,
            [.. Enumerable.Range(1, input.Donors.Count)]
        )
        from matches in MatchAll(matcher, execution ?? Execution.Default)
        let kept = matches.Where(match => !(match.Path.ErrorBefore > FitLimit * input.Path.ErrorBefore)).ToArray()
        from ___ in Check.That(
            kept.Length > 0,
            () =>
                new InvalidOption(
                    nameof(FitLimit),
                    "No placebo fits well enough before the treatment.",
                    "Raise the limit."
                )
        )
        select new PlaceboGaps(input, [.. kept.Select(match => match.Path)])
        {
            Notes = [.. input.Notes, .. NotesOn(kept, matches.Length)],
        };

    private static Fin<DonorMatch[]> MatchAll(DonorMatcher matcher, Execution execution)
    {
        var matches = new DonorMatch[matcher.Units.Length];
        execution.ForEach(
            matches.Length,
            unit =>
            {
                if (!execution.IsCancelled)
                    matches[unit] = matcher.Match(unit);
            }
        );
        return execution.IsCancelled ? new Cancelled() : matches;
    }

    private static IEnumerable<Note> NotesOn(DonorMatch[] kept, int all)
    {
        if (kept.Length < all)
            yield return new(
                NoteKind.RowsDropped,
                nameof(FitLimit),
                $"Left out {Spelling.Count(all - kept.Length, "placebo")} for a poor fit before the treatment."
            );
        if (kept.Count(match => match.IsInsideHull) is > 0 and var inside)
            yield return new(
                NoteKind.Caution,
                "",
                $"The predictors of {Spelling.Count(inside, "placebo")} are matched exactly, by weights that may not be the only ones."
            );
    }
}

/// <summary>The effect in one period, and the share of placebos whose gap is as large: as it is, and over each unit's error before the treatment.</summary>
public sealed record PlaceboEffect(double Period, double Effect, double PValue, double StandardizedPValue);

/// <summary>The result of <see cref="SyntheticPlacebos"/>. Its p-values are shares of the placebos, without the treated unit, and so can be zero.</summary>
public sealed record PlaceboGaps : Reportable
{
    internal PlaceboGaps(SyntheticControlFit fit, ValueList<SyntheticPath> placebos) =>
        (Fit, Placebos) = (fit, placebos);

    /// <summary>The real synthetic control.</summary>
    public SyntheticControlFit Fit { get; }

    /// <summary>Each donor beside its own synthetic control.</summary>
    public ValueList<SyntheticPath> Placebos { get; }

    /// <summary>Each period from the treatment on.</summary>
    public ValueList<PlaceboEffect> Effects =>
        [
            .. Fit
                .Path.Periods.Select(
                    (each, t) =>
                        new PlaceboEffect(
                            each.Period,
                            each.Gap,
                            Share(path => path.Periods[t].Gap),
                            Share(path => Standardized(path.Periods[t].Gap, path))
                        )
                )
                .Skip(Fit.Pool.Before),
        ];

    /// <summary>The share of placebos whose root mean squared gap after the treatment is as large.</summary>
    public double JointPValue => Share(path => path.ErrorAfter);

    /// <summary>The same for its ratio to that before the treatment.</summary>
    public double StandardizedJointPValue => Share(path => Standardized(path.ErrorAfter, path));

    /// <summary>The share of placebos that fit no better before the treatment. A small one warns of a poor match.</summary>
    public double FitPValue => Share(path => path.ErrorBefore);

    /// <summary>
    /// Columns for the dataset that was fitted, with each unit's own <c>lead</c> (1 in the first treated period), <c>effect</c>,
    /// <c>pre_rmspe</c>, <c>post_rmspe</c>, and synthetic outcome under the outcome's name with <c>_synth</c>.
    /// </summary>
    public ValueList<Column> ToColumns()
    {
        var pool = Fit.Pool;
        Column Of(string name, Func<SyntheticPath, int, double> value)
        {
            var values = Enumerable.Repeat(Missing.Value, pool.Data.RowCount).ToArray();
            foreach (var path in Placebos.Append(Fit.Path))
            foreach (var (t, row) in pool.Rows[Array.IndexOf(pool.Units, path.Unit)].Index())
                values[row] = value(path, t);
            return new(name, values);
        }
        return
        [
            Of("lead", (_, t) => t + 1 - pool.Before),
            Of("effect", (path, t) => path.Periods[t].Gap),
            Of("pre_rmspe", (path, _) => path.ErrorBefore),
            Of("post_rmspe", (path, _) => path.ErrorAfter),
            Of($"{Fit.Specification.Outcome}_synth", (path, t) => path.Periods[t].Synthetic),
        ];
    }

    private protected override Report Describe() =>
        new($"Placebo tests of the synthetic control for {Fit.Specification.Outcome}")
        {
            Header = [.. Fit.Figures, new("Placebos", Cell.Count(Placebos.Count))],
            Tables =
            [
                new(
                    [Fit.Pool.Time.Name, "Effect", "p-value", "Standardized p-value"],
                    [
                        .. Effects.Select(each =>
                            ValueList.Create(
                                Fit.Pool.Time.DisplayValue(each.Period),
                                each.Effect,
                                Cell.Fixed(each.PValue, 4),
                                Cell.Fixed(each.StandardizedPValue, 4)
                            )
                        ),
                    ]
                ),
            ],
            Footer =
            [
                new("All periods: p-value", Cell.Fixed(JointPValue, 4)),
                new("All periods: standardized p-value", Cell.Fixed(StandardizedJointPValue, 4)),
                new("Share that fit no better before", Cell.Fixed(FitPValue, 4)),
            ],
        };

    private static double Standardized(double gap, SyntheticPath path) => gap == 0 ? 0 : gap / path.ErrorBefore;

    private double Share(Func<SyntheticPath, double> size) =>
        Placebos.Count(path => Math.Abs(size(path)) >= Math.Abs(size(Fit.Path))) / (double)Placebos.Count;
}
