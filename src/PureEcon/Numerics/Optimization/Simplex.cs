namespace PureEcon;

/// <summary>Nelder and Mead's method, with Gao and Han's (2012) coefficients, which suit many dimensions.</summary>
internal sealed class Simplex(IObjective objective, Evaluation start)
{
    private const int MovesPerIteration = 10;

    // The spread of values at which Newton's method takes over, as a share of one plus their size.
    private const double NearEnough = 1e-11;

    private readonly int size = start.Point.Length;
    private readonly List<Evaluation> corners = [start];

    /// <summary>The best corner after each round of moves, ten for every parameter, until the corners' values agree.</summary>
    public static IEnumerable<(Evaluation At, double Length)> Steps(IObjective objective, Evaluation start) =>
        new Simplex(objective, start).Rounds();

    private IEnumerable<(Evaluation, double)> Rounds()
    {
        const double FirstEdge = 0.1;
        for (var j = 0; j < size; j++)
            corners.Add(
                At([
                    .. corners[0]
                        .Point.Select((value, i) => i == j ? value + FirstEdge / objective.Units[j] : value),
                ])
            );
        Sort();
        while (corners[0].Value - corners[^1].Value > NearEnough * (1 + Math.Abs(corners[0].Value)))
        {
            for (var move = 0; move < MovesPerIteration * size; move++)
                Move();
            yield return (corners[0], 1);
        }
    }

    private void Move()
    {
        var (best, worst, dimensions) = (corners[0], corners[^1], Math.Max(size, 2));
        double[] centre =
        [
            .. Enumerable.Range(0, size).Select(j => corners.SkipLast(1).Average(corner => corner.Point[j])),
        ];
        Evaluation Beyond(double share) =>
            At(Maximizer.Along(centre, Maximizer.Along(centre, worst.Point, -1), share));

        var reflected = Beyond(1);
        if (reflected.Value > best.Value)
            corners[^1] =
                Beyond(1 + 2.0 / dimensions) is var expanded && expanded.Value > reflected.Value
                    ? expanded
                    : reflected;
        else if (reflected.Value > corners[^2].Value)
            corners[^1] = reflected;
        else if (
            Beyond((reflected.Value > worst.Value ? 1 : -1) * (0.75 - 0.5 / dimensions)) is var contracted
            && contracted.Value > Math.Max(reflected.Value, worst.Value)
        )
            corners[^1] = contracted;
        else
            for (var i = 1; i <= size; i++)
                corners[i] = At(
                    Maximizer.Along(
                        best.Point,
                        Maximizer.Along(corners[i].Point, best.Point, -1),
                        1 - 1.0 / dimensions
                    )
                );
        Sort();
    }

    private Evaluation At(double[] point) =>
        objective.Evaluate(point, Order.Value) is { IsFinite: true } at
            ? at
            : new(point, double.NegativeInfinity, [], null);

    private void Sort() => corners.Sort((a, b) => b.Value.CompareTo(a.Value));
}
