using PureEcon.Choice;

namespace PureEcon.Verification;

/// <summary>
/// Choosers who maximize utility, in long form. Utility is <c>x1 - 0.5 x2</c>, plus <c>0.25 (alt - 1)(1 - z)</c>, plus an
/// error. The data have <c>id</c>, <c>occasion</c>, <c>alt</c> from 1, <c>nest</c>, which pairs the alternatives, the choice
/// <c>y</c>, the <c>rank</c>, which is largest for the best, and <c>copies</c>, a chooser's integer from 1 to 3.
/// </summary>
public sealed record ChoiceProcess : DataProcess
{
    /// <summary>The layout of the data.</summary>
    public static ChoiceSets Sets { get; } = new("id", "alt") { Occasion = "occasion" };

    /// <summary>The number of alternatives.</summary>
    public int Alternatives { get; init; } = 3;

    /// <summary>How many times each chooser chooses.</summary>
    public int Occasions { get; init; } = 1;

    /// <summary>The chance that an alternative after the second is not offered.</summary>
    public double Absence { get; init; }

    /// <summary>The dissimilarity of extreme-value errors in one nest, above zero and up to one.</summary>
    public double Dissimilarity { get; init; } = 1;

    /// <summary>Makes the errors this matrix times independent standard normals; null for extreme-value errors.</summary>
    public Matrix? NormalLoadings { get; init; }

    /// <summary>Gives a chooser's coefficients of <c>x1</c> and <c>x2</c>; null for the same in all.</summary>
    public Func<Draws, (double X1, double X2)>? Tastes { get; init; }

    /// <inheritdoc/>
    public override ValueList<(string Term, double Value)> Truth =>
        [
            ("alt:x1", 1),
            ("alt:x2", -0.5),
            .. from alternative in Enumerable.Range(2, Alternatives - 1)
            from term in new[] { (Name: "z", Sign: -1), (Name: "_cons", Sign: 1) }
            select (Invariant($"{alternative}:{term.Name}"), term.Sign * 0.25 * (alternative - 1)),
        ];

    /// <inheritdoc/>
    public override Fin<Dataset> Simulate()
    {
        string[] names = ["id", "occasion", "alt", "nest", "x1", "x2", "z", "y", "rank", "copies"];
        double[][] rows = [.. Enumerable.Range(1, Units).SelectMany(RowsOf)];
        return Dataset.Of(names.Select((name, j) => Column.Create(name, rows.Length, row => rows[row][j])));
    }

    private IEnumerable<double[]> RowsOf(int id)
    {
        var draws = new Draws(Seed, id);
        var (z, copies, tastes) = (draws.Normal(), 1 + draws.Below(3), Tastes?.Invoke(draws) ?? (1, -0.5));
        for (var occasion = 1; occasion <= Occasions; occasion++)
        {
            var errors = Errors(draws);
            var offered = (
                from j in Enumerable.Range(0, Alternatives)
                where j < 2 || draws.Uniform() >= Absence
                let x = (First: draws.Normal(), Second: draws.Normal())
                select (
                    j,
                    x,
                    Utility: tastes.Item1 * x.First + tastes.Item2 * x.Second + 0.25 * j * (1 - z) + errors[j]
                )
            ).ToArray();
            foreach (var (j, x, utility) in offered)
            {
                var rank = offered.Count(other => other.Utility <= utility);
                yield return
                [
                    id,
                    occasion,
                    j + 1,
                    j / 2 + 1,
                    x.First,
                    x.Second,
                    z,
                    rank == offered.Length ? 1 : 0,
                    rank,
                    copies,
                ];
            }
        }
    }

    /// <summary>A nest's errors share the log of a positive stable variable (Cardell 1997), drawn by Kanter's formula.</summary>
    private double[] Errors(Draws draws)
    {
        var all = Enumerable.Range(0, Alternatives).ToArray();
        if (NormalLoadings is { } loadings)
        {
            var normals = Array.ConvertAll(all, _ => draws.Normal());
            return Array.ConvertAll(all, i => all.Sum(j => loadings[i, j] * normals[j]));
        }
        var tau = Dissimilarity;
        double Gumbel() => -Math.Log(-Math.Log(draws.Uniform()));
        double Shared(double angle) =>
            tau * Math.Log(Math.Sin(tau * angle))
            - Math.Log(Math.Sin(angle))
            + (1 - tau) * (Math.Log(Math.Sin((1 - tau) * angle)) + Gumbel());
        var nests = Array.ConvertAll(all, _ => tau < 1 ? Shared(Math.PI * draws.Uniform()) : 0);
        return Array.ConvertAll(all, j => nests[j / 2] + tau * Gumbel());
    }
}
