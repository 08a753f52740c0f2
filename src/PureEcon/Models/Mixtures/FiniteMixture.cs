namespace PureEcon.Mixtures;

/// <summary>
/// Each row belongs to one of a few unobserved classes, which have their own likelihood models and whose shares follow a
/// multinomial logit: Stata's <c>fmm</c>. The weights and the variance are this model's.
/// </summary>
public sealed record FiniteMixture(params ValueList<LatentClass> Classes) : Model<FiniteMixtureFit>
{
    private const int MaxClasses = 20;
    private const int MaxStarts = 10_000;

    /// <summary>The regressors of each class's log odds against the base class.</summary>
    public Terms ShareRegressors { get; init; } = Terms.None;

    /// <summary>The base class; by default the first that has no share regressors of its own.</summary>
    public int? BaseClass { get; init; }

    /// <summary>The name of the class variable, with which the equations' names begin, as in <c>Class2_visits</c>.</summary>
    public string Name { get; init; } = "Class";

    /// <inheritdoc cref="ClassStart"/>
    public ClassStart Start { get; init; } = ClassStart.Search();

    /// <inheritdoc cref="CommonParameters"/>
    public CommonParameters Common { get; init; }

    /// <summary>Linear equations in the coefficients of any classes. A class's model keeps its own as well.</summary>
    public ValueList<Restriction> Constraints { get; init; } = [];

    /// <summary>The most EM steps to take before the maximizer's.</summary>
    public int EmSteps { get; init; } = 20;

    /// <summary>How the likelihood is maximized after the EM steps. Starting values given here replace the search.</summary>
    public Optimization Optimization { get; init; } = new();

    /// <summary>Some classes that all have the same models, one for each outcome.</summary>
    public static FiniteMixture Of(int classes, params ValueList<Model> models) =>
        new([.. Enumerable.Repeat(new LatentClass(models), Math.Clamp(classes, 0, MaxClasses + 1))]);

    internal override string Title => "Finite mixture";

    internal override WeightKind[] WeightsAllowed =>
        [WeightKind.Frequency, WeightKind.Sampling, WeightKind.Importance];

    /// <summary>The position of the base class.</summary>
    internal int Base =>
        BaseClass - 1 ?? Classes.Index().FirstOrDefault(each => each.Item.ShareRegressors is null).Index;

    internal Terms SharesOf(int position) => Classes[position].ShareRegressors ?? ShareRegressors;

    private protected override Fin<FiniteMixtureFit> Fit(Dataset data, Execution execution) =>
        from _ in Optimization.Validate().Bind(_ => Validate())
        from pooled in PooledFits.Of(this, data, execution)
        from layout in MixtureLayout.Of(this, pooled)
        from likelihood in MixtureLikelihood.Of(layout)
        from found in new MixtureSearch(likelihood).Run()
        from inference in found.Solved.Infer()
        select new FiniteMixtureFit(inference, found);

    private Fin<Unit> Validate()
    {
        (bool IsWrong, string Option, string Cause, string Remedy)[] faults =
        [
            (
                Classes.Count is < 1 or > MaxClasses,
                nameof(Classes),
                Invariant($"A mixture needs from 1 to {MaxClasses} classes."),
                "Change their number."
            ),
            (
                Classes.All(each => each.Models.Count == 0)
                    || Classes.Any(each => each.Models.Count + each.PointMasses.Count == 0),
                nameof(Classes),
                "Every class needs a model or a point mass, and some class needs a model.",
                "Add one."
            ),
            (
                Base < 0 || Base >= Classes.Count || Classes[Base].ShareRegressors is { IsEmpty: false },
                nameof(BaseClass),
                "The base class must be one of the classes, and can have no share regressors of its own.",
                "Choose another base, or leave one class without them."
            ),
            (
                Classes.Count == 1 && !ShareRegressors.IsEmpty,
                nameof(ShareRegressors),
                "One class has no share to explain.",
                "Leave the share regressors out."
            ),
            (
                Start is ClassStart.Searched { Starts: < 1 or > MaxStarts } || EmSteps < 0,
                nameof(Start),
                Invariant($"A search needs from 1 to {MaxStarts:N0} starts, and the EM steps cannot be negative."),
                "Correct the number."
            ),
            (
                Start is not ClassStart.Searched && Start.WeightsOf(Classes.Count).Length != Classes.Count,
                nameof(Start),
                "The starting probabilities are not as many as the classes.",
                "Give one for each class."
            ),
            (
                Name == "" || !Name.All(char.IsLetterOrDigit),
                nameof(Name),
                $"'{Name}' cannot name the classes.",
                "Use letters and digits."
            ),
        ];
        return Array.Find(faults, fault => fault.IsWrong) is (true, var option, var cause, var remedy)
            ? new InvalidOption(option, cause, remedy)
            : Check.Passed;
    }
}
