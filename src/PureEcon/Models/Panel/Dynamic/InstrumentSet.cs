namespace PureEcon.Panel;

/// <summary>Instruments of a <see cref="DynamicPanel"/> model, and the way in which they enter its equations.</summary>
public abstract record InstrumentSet
{
    private InstrumentSet(Terms variables) => Variables = variables;

    /// <summary>The variables from which the instruments are made.</summary>
    public Terms Variables { get; }

    /// <summary>Lagged levels for the difference equation, in a column for each period and lag (dgmmiv).</summary>
    /// <param name="variables">The variables. Their own lag operators add to the lags.</param>
    /// <param name="firstLag">Two for an endogenous variable, one for a predetermined one; negative for a lead.</param>
    /// <param name="lastLag">Null for as far back as the data go.</param>
    /// <param name="collapse">Makes one column for each lag, which all periods share.</param>
    public static InstrumentSet GmmForDifferences(
        Terms variables,
        int firstLag = 2,
        int? lastLag = null,
        bool collapse = false
    ) => new GmmType(variables, Equations.Transformed, firstLag, lastLag, collapse);

    /// <summary>A lagged difference for the level equation, in a column for each period (lgmmiv).</summary>
    /// <param name="variables">The variables. Their own lag operators add to the lag.</param>
    /// <param name="lag">One for an endogenous variable, zero for a predetermined one.</param>
    /// <param name="collapse">Makes one column, which all periods share.</param>
    public static InstrumentSet GmmForLevels(Terms variables, int lag = 1, bool collapse = false) =>
        new GmmType(variables, Equations.Level, lag, lag, collapse);

    /// <summary>One column for each term, in the difference equation (div).</summary>
    /// <param name="terms">The terms.</param>
    /// <param name="differenced">Whether they are transformed as the regressors are, or enter as they stand.</param>
    public static InstrumentSet ForDifferences(Terms terms, bool differenced = true) =>
        new Standard(terms, Equations.Transformed, differenced);

    /// <summary>One column for each term, in the level equation (liv).</summary>
    public static InstrumentSet ForLevels(Terms terms) => new Standard(terms, Equations.Level, Differenced: false);

    /// <summary>One column for each term, which runs through both equations (iv).</summary>
    /// <inheritdoc cref="ForDifferences" path="/param"/>
    public static InstrumentSet ForBoth(Terms terms, bool differenced = true) =>
        new Standard(terms, Equations.Both, differenced);

    internal abstract Equations Serves { get; }

    /// <summary>What the set is called in tests and errors.</summary>
    public sealed override string ToString()
    {
        var equation = Serves switch
        {
            Equations.Transformed => "differences",
            Equations.Level => "levels",
            _ => "both equations",
        };
        return this switch
        {
            GmmType gmm => $"GMM-type for {equation}: {Variables}, {gmm.Lags}{(gmm.Collapse ? ", collapsed" : "")}",
            Standard { Differenced: false, Serves: not Equations.Level } =>
                $"Standard for {equation}: {Variables}, undifferenced",
            _ => $"Standard for {equation}: {Variables}",
        };
    }

    internal sealed record GmmType(Terms Variables, Equations Serves, int FirstLag, int? LastLag, bool Collapse)
        : InstrumentSet(Variables)
    {
        internal override Equations Serves { get; } = Serves;

        public string Lags =>
            FirstLag == LastLag ? Invariant($"lag {FirstLag}")
            : LastLag is null ? Invariant($"lags from {FirstLag}")
            : Invariant($"lags {FirstLag} to {LastLag}");
    }

    internal sealed record Standard(Terms Variables, Equations Serves, bool Differenced) : InstrumentSet(Variables)
    {
        internal override Equations Serves { get; } = Serves;
    }
}

/// <summary>The two equations of a dynamic panel: that from which the panel effect is removed, and that in levels.</summary>
[Flags]
internal enum Equations : byte
{
    None = 0,
    Transformed = 1,
    Level = 2,
    Both = Transformed | Level,
}
