namespace PureEcon;

internal static class OutcomeUnits
{
    /// <summary>An index that has the outcome's units, with its moves measured in the outcome's deviations, so that a drift shows in any units.</summary>
    public static LinearIndex InUnitsOf(this LinearIndex index, OutcomeMoments outcome) =>
        index with
        {
            Units = [.. index.Units.Select(unit => unit / Math.Sqrt(outcome.Variance))],
        };
}
