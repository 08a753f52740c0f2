namespace PureEcon;

/// <summary>
/// Contrasts among the levels of a factor, or of an interaction of factors, with their joint tests: Stata's
/// <c>contrast</c>, and its contrasts of margins.
/// </summary>
/// <param name="Factors">The factors of one term, each with its operator.</param>
public sealed record Contrast(params ValueList<(string Factor, ContrastOperator Operator)> Factors)
    : Comparison<Contrasts>
{
    /// <summary>The contrasts of one factor; by default against its base level.</summary>
    public Contrast(string Factor, ContrastOperator? By = null)
        : this([(Factor, By ?? ContrastOperator.Reference)]) { }

    private protected override ValueList<string> Compared => [.. Factors.Select(each => each.Factor)];

    private protected override Fin<Contrasts> Compare(Estimates margins) =>
        from _ in Check.That(
            Factors.Count > 0 || (Slope is not null && Within.Count > 0),
            () => new InvalidOption(nameof(Factors), "There is no factor to contrast.", "Name one.")
        )
        from sets in SetsOf(margins, _ => Compared)
        from weightings in sets.Each(WeightingsOf)
        select Tested(Combine(margins, sets, weightings, "Contrasts"), sets, weightings);

    /// <summary>An interaction's contrasts are the products of its factors' contrasts.</summary>
    private Fin<Weighting[]> WeightingsOf(MarginSet set)
    {
        CellLevel[][] levels =
        [
            .. Factors.Select(
                (_, f) =>
                    set
                        .Members.Select(member => member.Cell[f])
                        .Distinct()
                        .OrderBy(each => each.Level.Number)
                        .ThenBy(each => each.Level.Text, StringComparer.Ordinal)
                        .ToArray()
            ),
        ];
        if (
            levels.Any(own => own.Length < 2)
            || levels.Aggregate(1.0, (cells, own) => cells * own.Length) != set.Members.Length
        )
            return new InsufficientData(
                $"The contrast {set.Name} needs one margin for every combination of two or more levels.",
                "Take margins at all the levels, or leave out groups that lack some."
            );
        Weighting Times(Weighting earlier, Weighting next, int f) =>
            new(
                f == 0 ? next.Name : $"{earlier.Name}#{next.Name}",
                [
                    .. set.Members.Select(
                        (member, i) => earlier.Weights[i] * next.Weights[Array.IndexOf(levels[f], member.Cell[f])]
                    ),
                ]
            );
        Weighting[] whole = [new("", [.. set.Members.Select(_ => 1.0)])];
        return Factors
            .Index()
            .Each(each => each.Item.Operator.Among(levels[each.Index]))
            .Map(byFactor =>
                byFactor
                    .Index()
                    .Aggregate(
                        whole,
                        (products, own) =>
                            [
                                .. products.SelectMany(
                                    _ => own.Item,
                                    (earlier, next) => Times(earlier, next, own.Index)
                                ),
                            ]
                    )
            );
    }

    private static Contrasts Tested(Estimates contrasts, MarginSet[] sets, Weighting[][] weightings)
    {
        // A posterior has no tests.
        if (contrasts.Draws is not null)
            return new(contrasts, new([], default)) { Notes = contrasts.Notes };
        var (tests, notes, first) = (new List<FamilyTest>(), new List<Note>(), 0);
        Option<TestResult> Test(string name, int count) =>
            TestZero(contrasts.Select([.. Enumerable.Range(first, count)]))
                .Match(
                    Succ: Option<TestResult>.Some,
                    Fail: error =>
                    {
                        notes.Add(new(NoteKind.Unavailable, name, $"There is no test of {name}. {error.Message}"));
                        return default;
                    }
                );
        var joint = sets.Length > 1 ? Test("all the contrasts", contrasts.Count) : default;
        foreach (var (i, set) in sets.Index())
        {
            Test(set.Name, weightings[i].Length).IfSome(test => tests.Add(new(set.Name, test, test.PValue)));
            first += weightings[i].Length;
        }
        return new(contrasts, new([.. tests], sets.Length == 1 && tests is [var only] ? only.Test : joint))
        {
            Notes = [.. contrasts.Notes, .. notes],
        };
    }

    private static Fin<TestResult> TestZero(Estimates some) =>
        some.Values.Any(double.IsNaN)
            ? new NotApplicable("A contrast has no value.", "Compare only the levels that have one.")
        : some.Covariance.Diagonal().All(variance => variance == 0)
            ? new NotApplicable("The model fixes these contrasts.", "Add the term to the model.")
        : WaldTest.Test(some, [.. some.Names], [.. some.Values], Matrix.Identity(some.Count), largeSample: false);
}

/// <summary>The result of <see cref="Contrast"/>.</summary>
/// <param name="Estimates">The contrasts, under names such as <c>r2vs1.job</c> or <c>g2.job@1.union</c>.</param>
/// <param name="Tests">The test that they are zero, at each level of the other factors and over all of them.</param>
public sealed record Contrasts(Estimates Estimates, TestFamily Tests) : Reportable, IHasEstimates
{
    /// <inheritdoc cref="Estimates.AtLevel"/>
    public Fin<Contrasts> AtLevel(double confidenceLevel) =>
        Estimates.AtLevel(confidenceLevel).Map(estimates => this with { Estimates = estimates });

    private protected override Report Describe() =>
        new(Estimates.Title)
        {
            Header = Estimates.Legend,
            Tables = [Estimates.ToTable("Contrast"), .. Tests.Tests.Count > 0 ? new[] { Tests.ToTable() } : []],
        };
}
