using LanguageExt;
using PureEcon.Learning;
using PureEcon.Linear;

namespace PureEcon.Examples;

/// <summary>Which method best predicts married women's hours of work, in rows that it has not seen?</summary>
internal static class PredictionContest
{
    private const string Others = "oldkids age education experience other heducation hage";
    private const string Traits = $"youngkids {Others}";

    public static Fin<Reportable[]> Run(string folder)
    {
        var women = Dataset
            .Read(Path.Combine(folder, "mroz.csv"))
            .Transform(new Generate("other", "(fincome - cond(hours > 0, wage*hours, 0)) / 1000"));
        var forest = new RandomForest("hours", Traits) { Trees = 200 };
        var tree = new DecisionTree("hours", Traits)
        {
            LeafSize = 20,
            Pruning = Pruning.CrossValidated(withinOneError: true),
        };
        (string Name, IAnalysis<Dataset, IPredictor> Learner)[] rivals =
        [
            ("Least squares", new LinearRegression("hours", Traits)),
            (
                "Forward selection",
                new SubsetSelection("hours", $"c.({Traits})##c.({Traits})") { Search = SubsetSearch.Forward }
            ),
            (
                "Four principal components",
                Pipeline
                    .Transform(new ComponentScores(new(Traits) { Components = 4 }))
                    .Fit(new LinearRegression("hours", "pc1-pc4"))
            ),
            ("Lasso", new Lasso("hours", $"c.({Traits})##c.({Traits})")),
            ("Pruned tree", tree),
            ("Random forest", forest),
            ("Boosted trees", new BoostedTrees("hours", Traits)),
            ("Neural network", new NeuralNetwork("hours", Traits) { Hidden = [3] }),
        ];

        // The same seed gives every rival the same folds.
        var scored = rivals.Aggregate(
            Fin<ValueList<ValueList<Cell>>>.Succ([]),
            (earlier, rival) =>
                from rows in earlier
                from result in women.Fit(new CrossValidation(rival.Learner) { Folds = Folds.Random(5, seed: 1) })
                let errors = result.Errors
                select ValueList.Create([
                    .. rows,
                    ValueList.Create<Cell>(rival.Name, errors.RootMeanSquaredError, errors.MeanAbsoluteError),
                ])
        );
        return from rows in scored
            from pruned in women.Fit(tree)
            from grown in women.Fit(forest)
            from dependence in grown.Postestimate(
                new Margins { At = [Scenario.Of("experience", 0, 5, 10, 20, 30)] }
            )
            from effect in women.Fit(new PartialingOut("hours", "youngkids", $"c.({Others})##c.({Others})"))
            let contest = new Report("Errors in five folds") { Tables = [new(["Method", "Root MSE", "MAE"], rows)] }
            select new Reportable[] { contest, pruned, grown, dependence, effect };
    }
}
