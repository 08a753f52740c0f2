namespace PureEcon.Bayes;

/// <summary>One model among several.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Dic">Its deviance information criterion; smaller is better.</param>
/// <param name="LogMarginalLikelihood">The log probability of the data under it.</param>
/// <param name="LogBayesFactor">That, less the first model's.</param>
/// <param name="PriorProbability">Its probability before the data.</param>
/// <param name="PosteriorProbability">Its probability given the data and that one of these models is true.</param>
public sealed record ComparedModel(
    string Name,
    Option<double> Dic,
    Option<double> LogMarginalLikelihood,
    Option<double> LogBayesFactor,
    double PriorProbability,
    Option<double> PosteriorProbability
);

/// <summary>Bayesian models of the same outcomes, side by side.</summary>
public sealed record ModelComparison : Reportable
{
    private ModelComparison(ValueList<ComparedModel> models) => Models = models;

    /// <summary>The models, in the order given.</summary>
    public ValueList<ComparedModel> Models { get; }

    /// <summary>Compares fits to one sample.</summary>
    /// <param name="fits">The fits, with their names.</param>
    /// <param name="priorProbabilities">One for each, summing to one; by default they are equal.</param>
    public static Fin<ModelComparison> Of(
        ValueList<(string Name, BayesianFit Fit)> fits,
        ValueList<double>? priorProbabilities = null
    )
    {
        var priors = priorProbabilities ?? [.. fits.Select(_ => 1.0 / fits.Count)];
        if (
            fits.Count == 0
            || priors.Count != fits.Count
            || !priors.All(prior => prior > 0)
            || Math.Abs(priors.Sum() - 1) > 1e-6
        )
            return new InvalidOption(
                nameof(priorProbabilities),
                "Each model needs a positive probability, and these must sum to one.",
                "Correct them."
            );
        if (
            fits.FirstOrDefault(each =>
                each.Fit.Observations != fits[0].Fit.Observations
                || (each.Fit.Outcome != fits[0].Fit.Outcome && each.Fit.Outcome != "" && fits[0].Fit.Outcome != "")
            ).Name is
            { } odd
        )
            return new NotApplicable(
                $"'{odd}' and '{fits[0].Name}' explain different outcomes or rows, so their likelihoods do not compare.",
                "Fit them to one sample."
            );
        double[] logs = [.. fits.Select(each => each.Fit.Posterior.LogMarginalLikelihood.IfNone(Missing.Value))];
        var total = logs.Zip(priors, (log, prior) => log + Math.Log(prior)).Aggregate(Special.LogSumExp);
        static Option<double> Known(double value) => double.IsFinite(value) ? value : Option<double>.None;
        return new ModelComparison([
            .. fits.Select(
                (each, i) =>
                    new ComparedModel(
                        each.Name,
                        each.Fit.Posterior.Dic,
                        Known(logs[i]),
                        Known(logs[i] - logs[0]),
                        priors[i],
                        Known(priors[i] * Math.Exp(logs[i] - total))
                    )
            ),
        ])
        {
            Notes =
            [
                .. from each in fits
                where each.Fit.Posterior.Priors.Any(prior => prior.Kind is PriorKind.Flat or PriorKind.Jeffreys)
                select new Note(
                    NoteKind.Caution,
                    each.Name,
                    $"'{each.Name}' has an improper prior, so its marginal likelihood has an arbitrary factor, and Bayes factors mean nothing."
                ),
                .. from each in fits
                where !each.Fit.Posterior.HasMixed
                select new Note(NoteKind.NotMixed, each.Name, $"The chains of '{each.Name}' have not mixed."),
            ],
        };
    }

    private protected override Report Describe()
    {
        static Cell Shown(Option<double> value) => value.IfNone(Missing.Value);
        return new("Comparison of Bayesian models")
        {
            Tables =
            [
                new(
                    [
                        "Model",
                        "DIC",
                        "Log marginal likelihood",
                        "Log Bayes factor",
                        "Bayes factor",
                        "Prior probability",
                        "Posterior probability",
                    ],
                    [
                        .. Models.Select(model =>
                            ValueList.Create(
                                model.Name,
                                Shown(model.Dic),
                                Shown(model.LogMarginalLikelihood),
                                Shown(model.LogBayesFactor),
                                Shown(model.LogBayesFactor.Map(Math.Exp)),
                                model.PriorProbability,
                                Shown(model.PosteriorProbability)
                            )
                        ),
                    ]
                ),
            ],
        };
    }
}
