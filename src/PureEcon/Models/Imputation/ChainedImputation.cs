using PureEcon.Bayes;

namespace PureEcon.Imputation;

/// <summary>One variable of a <see cref="ChainedImputation"/>.</summary>
/// <param name="Method">How it is drawn.</param>
/// <param name="Variable">The incomplete variable.</param>
public sealed record ChainedEquation(ImputationMethod Method, string Variable)
{
    /// <summary>All its regressors. By default they are the common ones and the other imputed variables, with categorical ones as factors.</summary>
    public Terms? Regressors { get; init; }
}

/// <summary>
/// Imputes several variables in turn, each given the latest values of the others (van Buuren 2007): Stata's <c>mi impute chained</c>.
/// Every imputation is the end of a chain of its own.
/// </summary>
/// <param name="Equations">The incomplete variables. They are visited from the most observed to the least.</param>
/// <param name="Regressors">Complete variables that predict all of them.</param>
public sealed record ChainedImputation(ValueList<ChainedEquation> Equations, Terms Regressors) : ImputationModel
{
    /// <summary>The cycles after the first, in which a variable is drawn given only the earlier ones. A monotone pattern needs none.</summary>
    public int BurnIn { get; init; } = 10;

    /// <summary>Weights for the fits of the equations.</summary>
    public Weights? Weights { get; init; }

    private protected override Fin<ImputedData> Impute(Dataset data, bool[] chosen, Execution execution) =>
        from _ in CheckEquations()
        from stated in Equations.Each(equation => LinkOf(equation, data, chosen))
        from __ in CheckApart(Regressors, stated.Select(link => link.Gaps), data)
        let links = stated.Where(link => link.Gaps.Rows.Length > 0).OrderBy(link => link.Gaps.Rows.Length).ToArray()
        from ends in Replicates.RunAll(
            "imputation",
            Imputations,
            execution,
            (index, nested) => RunChain(links, data, chosen, new(Seed, index), nested)
        )
        from chains in ends.Each(end => end)
        select new ImputedData(data, stated.Select(link => link.Gaps), chains.Select(chain => chain.Patches))
        {
            Trace = links.Length == 0 ? default : TraceOf(links, chains).ToOption(),
            Notes = [.. chains.SelectMany(chain => chain.Notes).DistinctBy(note => (note.Kind, note.Subject))],
        };

    private static Fin<Link> LinkOf(ChainedEquation equation, Dataset data, bool[] chosen) =>
        from column in data.Column(equation.Variable)
        let gaps = Gaps.Of(column, chosen)
        from _ in equation.Method.Admit(gaps).Bind(_ => CheckApart(equation.Regressors ?? Terms.None, [gaps], data))
        select new Link(equation, gaps);

    private static Fin<Dataset> TraceOf(Link[] links, ChainEnd[] chains) =>
        KeepDraws.Table(
            chains.Length,
            [
                .. links.SelectMany(
                    (link, j) =>
                        new (string, ValueList<double>)[]
                        {
                            (
                                $"{link.Gaps.Name}_mean",
                                [.. chains.SelectMany(chain => chain.Paths[j]).Select(cycle => cycle.Mean)]
                            ),
                            (
                                $"{link.Gaps.Name}_sd",
                                [.. chains.SelectMany(chain => chain.Paths[j]).Select(cycle => cycle.Deviation)]
                            ),
                        }
                ),
            ]
        );

    private Fin<Unit> CheckEquations() =>
        Equations.Count == 0 || Equations.DistinctBy(equation => equation.Variable).Count() < Equations.Count
            ? new InvalidOption(
                nameof(Equations),
                "There are no equations, or two for one variable.",
                "Give each incomplete variable one."
            )
            : CheckRange(nameof(BurnIn), BurnIn, 0, 100_000)
                .Bind(_ => CheckIterations((double)BurnIn * Imputations));

    private Fin<ChainEnd> RunChain(Link[] links, Dataset data, bool[] chosen, Draws draws, Execution execution)
    {
        var end = new ChainEnd(new Patch[links.Length], [.. links.Select(_ => new List<(double, double)>())], []);
        void Put(Column column) =>
            data = data.WithColumns(data.Columns.Select(old => old.Name == column.Name ? column : old));
        for (var cycle = 0; cycle <= BurnIn; cycle++)
            foreach (var (j, (equation, gaps)) in links.Index())
            {
                Put(gaps.Column);
                var regressors = RegressorsOf(equation, cycle == 0 ? links[(j + 1)..] : [], data);
                var step =
                    from terms in regressors
                    from imputer in equation.Method.Fit(new(gaps, terms, data, chosen, Weights, execution))
                    from values in imputer.Draw(draws)
                    from patch in Filled(gaps, values)
                    select (imputer.Notes, Patch: patch);
                if (step.Failed(out var drawn, out var error))
                    return error;
                Put(drawn.Patch.Over(gaps.Column));
                var filled = Array.FindAll(drawn.Patch.Cells.Values, double.IsFinite);
                end.Patches[j] = drawn.Patch;
                end.Paths[j].Add((Moments.Mean(filled), filled.Length > 1 ? Moments.StandardDeviation(filled) : 0));
                if (cycle == BurnIn)
                    end.Notes.AddRange(drawn.Notes);
            }
        return end;
    }

    /// <summary>An equation's regressors, less any that read a variable which has not been filled yet.</summary>
    private Fin<Terms> RegressorsOf(ChainedEquation equation, Link[] unfilled, Dataset data)
    {
        bool IsFilled(string name) => unfilled.All(link => link.Gaps.Name != name);
        if (equation.Regressors is not { } own)
            return Equations
                .Where(other => other != equation && IsFilled(other.Variable))
                .Select(other =>
                    other.Method.IsCategorical ? Terms.Factor(other.Variable) : Terms.Of(other.Variable)
                )
                .Aggregate(Regressors, (all, next) => all + next);
        return from terms in Design.Expand(own, data)
            let usable = Array.FindAll(terms, term => term.Parts.All(part => IsFilled(part.Variable.Name)))
            select usable.Length == terms.Length ? own : Terms.Join(usable.Select(term => (Terms)$"{term}"));
    }

    private sealed record Link(ChainedEquation Equation, Gaps Gaps);

    private sealed record ChainEnd(
        Patch[] Patches,
        List<(double Mean, double Deviation)>[] Paths,
        List<Note> Notes
    );
}
