namespace PureEcon;

/// <summary>
/// A step that compares margins across the levels of factors. It takes the result of <see cref="Margins"/>. Given a
/// fit, it takes margins of the linear prediction, with other factors balanced and continuous variables at zero.
/// </summary>
public abstract record Comparison<TResult> : IStep<IHasEstimates, TResult>
{
    private protected Comparison() { }

    /// <summary>Factors at each of whose levels to compare separately, as any others that the margins have are.</summary>
    public ValueList<string> Within { get; init; } = [];

    /// <summary>A continuous variable whose slopes to compare.</summary>
    public string? Slope { get; init; }

    /// <summary>Allows for the number of comparisons that are made among each set of margins.</summary>
    public Adjustment Adjustment { get; init; }

    private protected abstract ValueList<string> Compared { get; }

    /// <inheritdoc/>
    public Fin<TResult> Run(IHasEstimates input, Execution? execution = null) =>
        from _ in CheckOptions()
        from margins in input is ModelFit fit && fit.Coefficients.Labels.All(label => label.Cell.Count == 0)
            ? BalancedMargins(fit, execution)
            : input.Estimates
        from result in Compare(margins)
        select result;

    private protected abstract Fin<TResult> Compare(Estimates margins);

    /// <summary>Sorts the margins into sets that differ only in the levels of the factors that they are compared across.</summary>
    private protected Fin<MarginSet[]> SetsOf(Estimates margins, Func<Label, IEnumerable<string>> across)
    {
        var needed = Compared.Concat(Within).ToArray();
        bool Suits(Label label) =>
            needed.All(factor => label.Cell.Any(level => level.Factor == factor))
            && (Slope is null || Slope == (label.Cell.Count > 0 ? label.Equation : label.Term));
        MarginSet[] sets =
        [
            .. from each in margins.Labels.Index()
            where Suits(each.Item)
            let own = across(each.Item)
                .Select(factor => each.Item.Cell.First(level => level.Factor == factor))
                .ToValueList()
            let others = each.Item.Cell.Where(level => !own.Contains(level, ReferenceEqualityComparer.Instance))
            let term = own.Select(level => level.Factor).ToValueList()
            group (each.Index, own) by (each.Item.Equation, term, At: CellLevel.NameOf(others)) into set
            select new MarginSet(set.Key.Equation, set.Key.At, [.. set]),
        ];
        var known = margins
            .Labels.SelectMany(label => label.Cell)
            .Select(level => level.Factor)
            .Distinct()
            .ToArray();
        return sets.Length > 0
            ? sets
            : new NotApplicable(
                $"There are no margins for {Spelling.Quoted(needed.Append(Slope).OfType<string>())}.",
                known.Length > 0
                    ? $"They were taken at levels of {Spelling.Quoted(known)}."
                    : "Take margins at their levels first."
            );
    }

    /// <summary>The weighted sums of each set's margins, one set after another.</summary>
    private protected Estimates Combine(Estimates margins, MarginSet[] sets, Weighting[][] weightings, string title)
    {
        var (labels, weights) = (new List<Label>(), new List<double[]>());
        foreach (var (set, own) in sets.Zip(weightings, (set, own) => (set, own)))
        {
            var family =
                Adjustment == Adjustment.None ? null : new Multiplicity(Adjustment, own.Length, RankOf(set, own));
            foreach (var weighting in own)
            {
                labels.Add(new(set.Equation, set.Qualified(weighting.Name)) { Multiplicity = family });
                weights.Add(new double[margins.Count]);
                foreach (var (i, member) in set.Members.Index())
                    weights[^1][member.Row] = weighting.Weights[i];
            }
        }
        var combined = Estimability
            .Of(margins)
            .Combine([.. labels], Matrix.OfRows(weights, margins.Count))
            .Reported("comparison");
        return combined with
        {
            Title = title,
            MainEquation = "",
            ConfidenceLevel = margins.ConfidenceLevel,
            Legend =
            [
                .. margins.Legend,
                .. Adjustment == Adjustment.None ? [] : new Figure[] { new("Adjustment", $"{Adjustment}") },
            ],
            Notes = [.. margins.Notes.Where(note => note.Kind != NoteKind.Unavailable), .. combined.Notes],
        };
    }

    private static int RankOf(MarginSet set, Weighting[] weightings)
    {
        var weights = Matrix.OfRows([.. weightings.Select(each => each.Weights)], set.Members.Length);
        return Triangle.OfGram(weights.Transpose().Times(weights), Estimates.RankShare).Rank;
    }

    private Fin<Unit> CheckOptions() =>
        Adjustment == Adjustment.Holm
            ? new InvalidOption(
                nameof(Adjustment),
                "Holm's method gives no confidence intervals.",
                "Use Bonferroni's, Sidak's or Scheffe's."
            )
        : Compared.Concat(Within).CountBy(factor => factor).FirstOrDefault(uses => uses.Value > 1).Key
            is { } repeated
            ? new InvalidVariable(repeated, $"'{repeated}' is named twice in one comparison.", "Name it once.")
        : Check.Passed;

    private Fin<Estimates> BalancedMargins(ModelFit fit, Execution? execution)
    {
        Terms Named(string name) => fit.Sample.Data.Contains(name) ? Terms.Of(name) : name;
        IEnumerable<string> Continuous(IEnumerable<DesignColumn> columns) =>
            columns
                .SelectMany(column => column.Atoms.OfType<VariableNode>())
                .Where(variable => fit.Design.FactorOf(variable) is null)
                .Select(variable => $"{variable}")
                .Distinct();
        Terms[] factors = [.. Compared.Concat(Within).Select(Named)];
        var margins = new Margins
        {
            Levels =
                factors.Length == 0
                    ? Terms.None
                    : factors.Aggregate((left, right) => new TermProduct(left, right, false)),
            Slopes = Slope is null ? Terms.None : Named(Slope),
            At = [new([.. Continuous(fit.Design.Columns).Select(name => (name, ValueList.Create<Expr>(0)))])],
            AsBalanced = true,
            Prediction = Prediction.Linear,
        };
        var interacting = fit.Design.Columns.Where(column =>
            column.Atoms.OfType<IndicatorNode>().Any(indicator => Compared.Contains($"{indicator.Source}"))
        );
        Note[] cautions =
        [
            .. from name in Continuous(interacting)
            where name != Slope
            select new Note(
                NoteKind.Caution,
                name,
                $"'{name}' interacts with a compared factor, and is held at zero. Compare margins to choose another value."
            ),
        ];
        return margins
            .Run(fit, execution)
            .Map(taken => taken with { Legend = [], Observations = default, Notes = [.. cautions] });
    }
}

/// <summary>Margins that are compared with one another: each one's row, and its levels of the compared factors.</summary>
/// <param name="Equation">The variable that they are slopes in, if any.</param>
/// <param name="At">The levels of other factors that they share.</param>
/// <param name="Members">The margins.</param>
internal sealed record MarginSet(string Equation, string At, (int Row, ValueList<CellLevel> Cell)[] Members)
{
    public string Name =>
        new Label(Equation, Qualified(string.Join('#', Members[0].Cell.Select(level => level.Factor)))).FullName;

    public string Qualified(string name) => string.Join('@', new[] { name, At }.Where(part => part.Length > 0));
}
