using PureEcon.Selection;
using static PureEcon.Expr;

namespace PureEcon.Binary;

/// <summary>Two probits whose errors have a correlation rho: Stata's <c>biprobit</c>. Any outcome but zero is a success.</summary>
/// <param name="Outcome">The first outcome.</param>
/// <param name="SecondOutcome">The second.</param>
/// <param name="Regressors">The first one's regressors, and by default the second one's.</param>
public sealed record BivariateProbit(string Outcome, string SecondOutcome, Terms Regressors)
    : RegressionModel<BivariateProbitFit>(Outcome, Regressors)
{
    private static readonly BernoulliFamily Probit = new(Link.Probit);
    private static readonly Dependence Correlation = new(Copula.Gaussian, IsCorrelation: true);

    /// <summary>The second outcome's regressors, if they differ. One outcome may be a regressor of the other.</summary>
    public Terms? SecondRegressors { get; init; }

    /// <summary>Whether the first equation has a constant.</summary>
    public bool Constant { get; init; } = true;

    /// <summary>Whether the second has one.</summary>
    public bool SecondConstant { get; init; } = true;

    /// <summary>A term of the first index whose coefficient is held at one.</summary>
    public Expr? Offset { get; init; }

    /// <summary>Such a term of the second.</summary>
    public Expr? SecondOffset { get; init; }

    /// <inheritdoc cref="LikelihoodModel{TFit}.Constraints"/>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <inheritdoc cref="PureEcon.Optimization"/>
    public Optimization Optimization { get; init; } = new();

    internal override string Title => "Bivariate probit regression";

    internal override WeightKind[] WeightsAllowed => Enum.GetValues<WeightKind>();

    /// <summary>The log probability of two outcomes, given their indexes and the inverse hyperbolic tangent of rho.</summary>
    internal static Expr LogProbability(Expr first, Expr second, Expr[] indexes)
    {
        var (one, other) = (If(first, 1, -1), If(second, 1, -1));
        return LogBivariateNormalCdf(one * indexes[0], other * indexes[1], one * other * Tanh(indexes[2]));
    }

    private protected override Fin<BivariateProbitFit> Fit(Dataset data, Execution execution)
    {
        var binder = new Binder(data);
        return from _ in Optimization.Validate()
            from first in OutcomeOf(data)
            from second in Design.Outcome(SecondOutcome, data)
            let equations = EquationsOf(first, second)
            from __ in CoupledLikelihood.CheckNames(equations)
            from system in IndexSystem.Build(this, binder, equations, first, [], execution)
            from ___ in CheckRecursive(system)
            from surveys in equations[..2]
                .Each(equation =>
                    OutcomeSurvey.Of(Probit, equation.Outcome!, equation.Offset, system.Sample, binder)
                )
            let names = Array.ConvertAll(equations, equation => equation.Name)
            from solved in new CoupledLikelihood(
                system with
                {
                    MainEquations = 2,
                },
                binder,
                index => LogProbability(first, second, [.. names.Select(index)]),
                [.. surveys.Zip(equations, Alone)],
                [Correlation]
            ).Fit(this, Constraints, Optimization)
            select new BivariateProbitFit(solved, names, surveys.SelectMany(survey => survey.Notes));
    }

    private Equation[] EquationsOf(VariableNode first, VariableNode second) =>
        [
            new($"{first}", Regressors)
            {
                Constant = Constant,
                Offset = Offset,
                Outcome = first,
            },
            new($"{second}", SecondRegressors ?? Regressors)
            {
                Constant = SecondConstant,
                Offset = SecondOffset,
                Outcome = second,
            },
            new(Correlation.Index, Terms.None),
        ];

    private static OwnLikelihood Alone(OutcomeSurvey survey, Equation equation) =>
        new(
            [(equation.Name, Probit.Start(survey.Moments) - survey.MeanOffset)],
            index => Link.Probit.LogProbability(equation.Outcome!, index(equation.Name))
        );

    /// <summary>If each outcome explained the other, the four probabilities would not add up to one.</summary>
    private static Fin<Unit> CheckRecursive(IndexSystem system)
    {
        bool Explains(int cause, int effect) =>
            system
                .Indexes[effect]
                .Frame.Design.Columns.SelectMany(column => column.Atoms)
                .Any(atom => ((atom as IndicatorNode)?.Source ?? atom) == system.Indexes[cause].Equation.Outcome);
        var (first, second) = (system.Indexes[0].Equation.Name, system.Indexes[1].Equation.Name);
        return Check.That(
            !(Explains(0, 1) && Explains(1, 0)),
            () =>
                new InvalidVariable(
                    second,
                    $"'{first}' and '{second}' are each a regressor of the other, which gives no joint distribution.",
                    "Take one of them out."
                )
        );
    }
}

/// <summary>A fitted <see cref="BivariateProbit"/>. Its default prediction is the probability of two successes.</summary>
public sealed record BivariateProbitFit : JointFit
{
    private readonly string[] equations;

    internal BivariateProbitFit(CoupledSolved solved, string[] equations, IEnumerable<Note> notes)
        : base(solved, []) => (this.equations, Notes) = (equations, [.. Notes, .. notes]);

    internal override string LikelihoodKind => $"Bivariate probit with {equations[1]}";

    private protected override IEnumerable<(Prediction Kind, Expr Formula)> Formulas(Expr index)
    {
        Expr[] at = [.. equations.Select(IndexesAt(index))];
        var cells = (
            from first in Enumerable.Range(0, 2).Reverse()
            from second in Enumerable.Range(0, 2).Reverse()
            select (First: first, Second: second, Log: BivariateProbit.LogProbability(first, second, at))
        ).ToArray();
        Expr Given(Expr cell, int outcome, int equation) =>
            Exp(cell - Link.Probit.LogProbability(outcome, at[equation]));
        return
        [
            .. cells.Select(cell => (Prediction.JointProbability(cell.First, cell.Second), Exp(cell.Log))),
            (Prediction.Mean, NormalCdf(at[0])),
            (Prediction.SecondProbability, NormalCdf(at[1])),
            .. cells.Select(cell =>
                (Prediction.FirstGivenSecond(cell.First, cell.Second), Given(cell.Log, cell.Second, 1))
            ),
            .. cells.Select(cell =>
                (Prediction.SecondGivenFirst(cell.First, cell.Second), Given(cell.Log, cell.First, 0))
            ),
            .. base.Formulas(index),
        ];
    }
}
