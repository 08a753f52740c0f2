namespace PureEcon.Treatment;

/// <summary>A figure for each side of a cutoff. One number converts to the same on both.</summary>
/// <param name="Left">Below the cutoff.</param>
/// <param name="Right">At or above it.</param>
public sealed record Sides(double Left, double Right)
{
    /// <summary>The same on both sides.</summary>
    public static implicit operator Sides(double both) => new(both, both);

    internal double this[int side] => side == 0 ? Left : Right;

    internal static Sides Of(Func<int, double> value) => new(value(0), value(1));

    internal static Fin<Unit> CheckPositive(string option, Sides? sides) =>
        LocalChecks.Positive(option, sides?.Left).Bind(_ => LocalChecks.Positive(option, sides?.Right));

    internal IEnumerable<Figure> Figures(string label) =>
        [new($"{label}, left", Cell.Count(Left)), new($"{label}, right", Cell.Count(Right))];
}
