namespace PureEcon.Treatment;

/// <summary>A variable's mean over some periods, in which the synthetic unit is to resemble the treated one. A name converts to one.</summary>
/// <param name="Variable">The variable. Its missing values are skipped.</param>
public sealed record SyntheticPredictor(string Variable)
{
    /// <summary>The periods; by default all before the treatment.</summary>
    public ValueList<double> Periods { get; init; } = [];

    /// <summary>The mean over all the periods before the treatment.</summary>
    public static implicit operator SyntheticPredictor(string variable) => new(variable);

    /// <summary>The value in one period.</summary>
    public static SyntheticPredictor At(string variable, double period) => new(variable) { Periods = [period] };

    /// <summary>The mean over the whole numbers from one period to another, which are at most 100,000 apart.</summary>
    public static SyntheticPredictor Over(string variable, int first, int last) =>
        new(variable)
        {
            Periods =
            [
                .. Enumerable
                    .Range(Math.Min(first, last), (int)Math.Min(Math.Abs((long)last - first), 100_000) + 1)
                    .Select(period => (double)period),
            ],
        };

    /// <inheritdoc/>
    public override string ToString() =>
        Periods.Count switch
        {
            0 => Variable,
            > 2 when Periods.Select((period, i) => period == Periods[0] + i).All(next => next) => Invariant(
                $"{Variable}({Periods[0]}/{Periods[^1]})"
            ),
            _ => $"{Variable}({string.Join(' ', Periods.Select(Spelling.Number))})",
        };
}

/// <summary>
/// One treated unit of a declared panel against the mix of untreated donors that most resembled it before the
/// treatment (Abadie, Diamond and Hainmueller 2010): <c>synth</c>.
/// </summary>
/// <param name="Outcome">The outcome.</param>
/// <param name="TreatedUnit">The treated unit's value of the panel variable.</param>
/// <param name="FirstTreatedPeriod">The period in which the treatment starts.</param>
public sealed record SyntheticControl(string Outcome, Level TreatedUnit, double FirstTreatedPeriod)
    : IStep<Dataset, SyntheticControlFit>
{
    /// <summary>What to match; by default the outcome in each of the <see cref="FitPeriods"/>.</summary>
    public ValueList<SyntheticPredictor> Predictors { get; init; } = [];

    /// <summary>The importance of each predictor, in units of its standard deviation; by default from regressions of the outcome on them.</summary>
    public ValueList<double> PredictorWeights { get; init; } = [];

    /// <summary>The donors; by default every other unit.</summary>
    public ValueList<Level> Donors { get; init; } = [];

    /// <summary>The periods whose outcomes give the predictor weights and measure the fit; by default all before the treatment.</summary>
    public ValueList<double> FitPeriods { get; init; } = [];

    /// <summary>Rounds the donors' weights to three decimals, as Stata's command does. They may then not sum to one.</summary>
    public bool RoundWeights { get; init; }

    /// <summary>The rows to use. It must keep or drop whole units and whole periods.</summary>
    public Expr? Where { get; init; }

    /// <inheritdoc/>
    public Fin<SyntheticControlFit> Run(Dataset input, Execution? execution = null) =>
        from pool in DonorPool.Of(this, input, execution ?? Execution.Default)
        from matcher in DonorMatcher.Of(this, pool, [.. Enumerable.Range(0, pool.Units.Length)])
        select new SyntheticControlFit(this, pool, matcher, matcher.Match(0));
}
