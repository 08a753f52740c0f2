using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class SpecialFunctionTests
{
    private static readonly Dataset Reference = Dataset.Read(Fixture("special-functions.csv")).Succeeds();

    [Fact]
    public void Functions_and_p_values_hold_twelve_digits_far_into_the_tails()
    {
        var misses = new List<string>();
        for (var row = 0; row < Reference.RowCount; row++)
        {
            var (name, expected) = (Reference.Columns[0].Display(row), Reference.Columns[4][row]);
            double[] arguments =
            [
                .. Reference.Columns.Skip(1).Take(3).Select(column => column[row]).Where(double.IsFinite),
            ];
            misses.AddRange(
                from actual in ValuesOf(name, arguments)
                where !(Math.Abs(actual - expected) <= 1e-12 * Math.Abs(expected))
                select $"{name}({string.Join(", ", arguments)}) is {actual:R}, not {expected:R}"
            );
        }
        Assert.True(Reference.RowCount > 100 && misses.Count == 0, string.Join('\n', misses));
    }

    [Theory]
    [InlineData(-40)]
    [InlineData(-1e4)]
    public void A_probit_index_far_in_the_tail_has_a_finite_score_and_curvature(double index)
    {
        var leaf = Expr.Parameter("index");
        var score = new BernoulliFamily(Link.Probit).LogDensity(1, new(leaf, _ => 0)).Derivative(leaf);
        double At(Expr formula) =>
            formula.Substitute(new Dictionary<Expr, Expr> { [leaf] = index }).Evaluate().Succeeds();
        Close(-index - 1 / index, At(score), 1e-6);
        Close(-1, At(score.Derivative(leaf)), 1e-3);
    }

    /// <summary>A function of expressions has two kernels: one for data, and one for models.</summary>
    private static IEnumerable<double> ValuesOf(string name, double[] x) =>
        name switch
        {
            "chi2tail" => [Tails.ChiSquared(x[0], x[1])],
            "Ftail" => [Tails.F(x[0], x[1], x[2])],
            "ttail" => [Tails.TwoSided(x[0], x[1])],
            "tcritical" => [Tails.Critical(x[0], x[1])],
            _ => Enum.GetValues<Arithmetic>()
                .Select(mode =>
                    Tape.Compile([Expr.Function(name, [.. x.Select(value => (Expr)value)])], mode).Evaluate(_ => 0)[
                        0
                    ]
                ),
        };
}
