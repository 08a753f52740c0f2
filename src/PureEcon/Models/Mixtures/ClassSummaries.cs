namespace PureEcon.Mixtures;

/// <summary>Each class's expected outcome, averaged over all rows and not only its members: Stata's <c>estat lcmean</c>.</summary>
public sealed record ClassMeans : IStep<FiniteMixtureFit, Estimates>
{
    /// <inheritdoc/>
    public Fin<Estimates> Run(FiniteMixtureFit input, Execution? execution = null) =>
        input.Averages(
            "Class means",
            from part in input.Predictor.Parts
            where part.Mass is null
            from mean in input.Predictor.Expectations
            where (mean.Kind.MixedOutcome ?? part.Outcome) == part.Outcome
            select (part.Class + 1, mean.Kind.InClass(part.Class + 1), mean.Name, mean.IsProbability),
            execution
        );
}

/// <summary>Each class's probability, averaged over the rows: Stata's <c>estat lcprob</c>.</summary>
public sealed record ClassProbabilities : IStep<FiniteMixtureFit, Estimates>
{
    /// <summary>Averages the probabilities given the outcomes. At a maximum only the standard errors differ.</summary>
    public bool Posterior { get; init; }

    /// <inheritdoc/>
    public Fin<Estimates> Run(FiniteMixtureFit input, Execution? execution = null) =>
        input.Averages(
            Posterior ? "Posterior class probabilities" : "Class probabilities",
            from k in Enumerable.Range(1, input.Shares.Count)
            let kind = Posterior ? Prediction.ClassPosterior(k) : Prediction.ClassProbability(k)
            select (k, kind, Label.Constant, input.Shares.Count > 1),
            execution
        );
}

/// <summary>One term's coefficient in each class that has it. A <see cref="Contrast"/> on the mixture's <see cref="FiniteMixture.Name"/> compares them.</summary>
/// <param name="Term">The term.</param>
public sealed record ClassCoefficients(string Term) : IStep<FiniteMixtureFit, Estimates>
{
    /// <summary>The equation, without its class; null for the first outcome's.</summary>
    public string? Equation { get; init; }

    /// <inheritdoc/>
    public Fin<Estimates> Run(FiniteMixtureFit input, Execution? execution = null)
    {
        var (name, equation) = (input.Mixture.Name, Equation ?? input.Outcome);
        var found = (
            from k in Enumerable.Range(1, input.Shares.Count)
            from j in input.Coefficients.IndexOf(Invariant($"{name}{k}_{equation}:{Term}")).ToSeq()
            select (Position: j, Level: new CellLevel(name, k, Invariant($"{k}.{name}")))
        ).ToArray();
        return found.Length == 0
            ? new UnknownCoefficient($"{equation}:{Term}", default)
            : input
                .Coefficients.Select([.. found.Select(each => each.Position)])
                .Labelled([.. found.Select(each => new Label(Term, each.Level.Name) { Cell = [each.Level] })]) with
            {
                Title = "Coefficients by class",
            };
    }
}

internal static class ClassSummaries
{
    /// <summary>Margins under their classes' names. A probability's interval is formed on the logit scale.</summary>
    public static Fin<Estimates> Averages(
        this FiniteMixtureFit fit,
        string title,
        IEnumerable<(int Class, Prediction Kind, string Name, bool IsProbability)> wanted,
        Execution? execution
    )
    {
        var all = wanted.ToArray();
        ValueList<Label> labels =
        [
            .. all.Select(each => new Label(
                Invariant($"{each.Class}.{fit.Mixture.Name}"),
                each.Name,
                each.IsProbability ? IntervalScale.Logit : IntervalScale.Linear
            )),
        ];
        return from margins in new Margins { Predictions = [.. all.Select(each => each.Kind)] }.Run(fit, execution)
            select margins.Labelled(labels) with
            {
                Title = title,
                Observations = margins.Observations,
                Notes = margins.Notes,
            };
    }

    public static Estimates Labelled(this Estimates estimates, ValueList<Label> labels) =>
        estimates.Derive(labels, [.. estimates.Values], Matrix.Identity(labels.Count)) with
        {
            MainEquation = "",
        };
}
