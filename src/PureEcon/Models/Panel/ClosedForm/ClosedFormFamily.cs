namespace PureEcon.Panel;

/// <summary>The joint distribution of a panel's outcomes, with the effect that they share integrated out. As a family it is that of one row.</summary>
internal abstract record ClosedFormFamily : Family
{
    /// <summary>The family of the pooled model, in which rows share nothing.</summary>
    public abstract override Family Simpler { get; }

    /// <summary>Ancillaries that stay at their start until the others have been fitted once.</summary>
    public virtual ValueList<string> HeldAtFirst => [];

    /// <summary>The log density of all of a panel's outcomes. <paramref name="sum"/> adds a formula over its rows.</summary>
    public abstract Expr LogPanelDensity(Expr y, Indexes<Expr> at, Func<Expr, Expr> sum);

    /// <summary>From the pooled fit's ancillaries: what to add to its constant, and where to start this family's.</summary>
    public abstract (double Shift, double[] Ancillaries) StartAfterPooling(double[] pooled);

    public sealed override Expr LogDensity(Expr y, Indexes<Expr> at) => LogPanelDensity(y, at, row => row);

    /// <summary>The equations in the units in which a step is long or short.</summary>
    public virtual IndexSystem Measured(IndexSystem system, OutcomeMoments outcome) => system;

    /// <summary>
    /// A limit that is approached too slowly to be seen as a drift, given the ancillaries where a search stalled. The note's
    /// subject is the coefficient to hold there. Null if the search was nearing none.
    /// </summary>
    public virtual Note? LimitNear(Indexes<double> reached) => null;

    /// <summary>A failure to find the maximum, with the cause and remedy that this family knows.</summary>
    public virtual Error Explained(Error failure) => failure;

    public static Indexes<double> Reached(NotConverged stalled) =>
        new(0, name => stalled.LastIterate.First(each => each.Name == Label.Ancillary + name).Value);
}
