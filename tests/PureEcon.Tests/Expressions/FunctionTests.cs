using static PureEcon.Tests.Inputs;

namespace PureEcon.Tests;

public class FunctionTests
{
    private static double Value(Expr formula) => formula.Evaluate().Succeeds();

    [Theory]
    [InlineData(". + 1", NaN)]
    [InlineData("0*.", NaN)]
    [InlineData(".^0", NaN)]
    [InlineData("1/0", NaN)]
    [InlineData("1/(1/0)", NaN)]
    [InlineData("ln(0)", NaN)]
    [InlineData("sqrt(-1)", NaN)]
    [InlineData("exp(1000)", NaN)]
    [InlineData("float(1e39)", NaN)]
    [InlineData(". > 1e300", 1)]
    [InlineData(". == .", 1)]
    [InlineData(". < .a & .a < .z", 1)]
    [InlineData(".a + 1 == .", 1)]
    [InlineData("cond(1, .a, 0) == .a", 1)]
    [InlineData(". & 1", 1)]
    [InlineData("!.", 0)]
    [InlineData("max(., 1, -1)", 1)]
    [InlineData("min(., .)", NaN)]
    [InlineData("missing(1, .b)", 1)]
    [InlineData("cond(., 1, 2)", 1)]
    [InlineData("cond(., 1, 2, 3)", 3)]
    [InlineData("inrange(., 1, .)", 0)]
    [InlineData("inrange(5, ., 5)", 1)]
    [InlineData("inlist(., 1, .)", 1)]
    public void Missing_values_follow_Statas_rules(string text, double value) => Assert.Equal(value, Value(text));

    [Theory]
    [InlineData("mod(-1, 3)", 2)]
    [InlineData("mod(1, 0)", NaN)]
    [InlineData("int(-1.5)", -1)]
    [InlineData("floor(-1.5)", -2)]
    [InlineData("ceil(-1.5)", -1)]
    [InlineData("sign(-3)", -1)]
    [InlineData("round(2.5)", 3)]
    [InlineData("round(-2.5)", -2)]
    [InlineData("round(17, 5)", 15)]
    [InlineData("round(1.5, 0)", 1.5)]
    [InlineData("float(16777217)", 16777216)]
    [InlineData("mdy(1, 2, 1960)", 1)]
    [InlineData("mdy(2, 29, 2001)", NaN)]
    [InlineData("year(-1)", 1959)]
    [InlineData("quarter(-1)", 4)]
    [InlineData("month(31)", 2)]
    [InlineData("day(31)", 1)]
    [InlineData("dow(0)", 5)]
    [InlineData("mofd(-1)", -1)]
    [InlineData("qofd(366)", 4)]
    [InlineData("dofc(-1)", -1)]
    [InlineData("year(1e9)", NaN)]
    public void Steps_and_dates_are_exact(string text, double value) => Assert.Equal(value, Value(text));

    [Theory]
    [InlineData("ln1p(1e-17)", 1e-17)]
    [InlineData("expm1(1e-17)", 1e-17)]
    [InlineData("log10(1000)", 3)]
    [InlineData("invlogit(ln(3))", 0.75)]
    [InlineData("logit(invlogit(-30))", -30)]
    [InlineData("cloglog(invcloglog(-30))", -30)]
    [InlineData("softplus(1000)", 1000)]
    [InlineData("logsumexp(1000, 1000) - ln(2)", 1000)]
    [InlineData("exp(lnfactorial(5))", 120)]
    [InlineData("exp(2*lngamma(.5))", Math.PI)]
    [InlineData("digamma(1)", -0.5772156649015329)]
    [InlineData("6*trigamma(1)", Math.PI * Math.PI)]
    [InlineData("invnormal(.975)", 1.959963984540054)]
    [InlineData("normal(1.959963984540054)", 0.975)]
    [InlineData("normalden(1, 1, 2)^-2", 8 * Math.PI)]
    [InlineData("exp(-2*lnnormalden(1, 1, 2))", 8 * Math.PI)]
    [InlineData("lnnormal(-40)", -804.6084420137538)]
    [InlineData("invmills(0)^2", 2 / Math.PI)]
    public void Smooth_functions_keep_their_digits(string text, double value) =>
        Support.Close(value, Value(text), 1e-11);

    [Fact]
    public void Every_operation_has_the_derivative_that_differences_show()
    {
        const double Step = 1e-5;
        var x = Expr.Variable("x");
        static double[] PointFor(Operation operation) =>
            operation.Name switch
            {
                "polygamma" or "lnt" or "t" or "ttail" => [2, 0.83],
                "lnrising" => [0.37, 0.83, 1],
                "ln1mexp" => [-0.37],
                _ => [0.37, 0.83, 0.21, 0.59],
            };
        // Rounding to single precision is taken to have slope one, and an order or a factorial moves only in whole steps.
        var cases =
            from operation in Operations.Defined.Append(Operations.Negate)
            where operation.Name is not ("float" or "lnfactorial" or "mdy")
            let point = PointFor(operation)[..(operation.Arity < 0 ? 3 : operation.Arity)]
            from varied in Enumerable.Range(0, point.Length)
            where !double.IsInteger(point[varied])
            select (
                Formula: operation.Of([.. point.Select((value, i) => i == varied ? x : value)]),
                At: point[varied]
            );

        Assert.All(
            cases,
            each =>
            {
                double At(Expr formula, double value) =>
                    Value(formula.Substitute(new Dictionary<Expr, Expr> { [x] = value }));
                foreach (var formula in new[] { each.Formula, each.Formula.Derivative(x) })
                {
                    var slope = (At(formula, each.At + Step) - At(formula, each.At - Step)) / (2 * Step);
                    Assert.True(double.IsFinite(slope));
                    Assert.Equal(slope, At(formula.Derivative(x), each.At), 1e-7 * (1 + Math.Abs(slope)));
                }
            }
        );
    }

    [Theory]
    [InlineData("3*x + y", "3")]
    [InlineData("exp(y)", "0")]
    [InlineData("x*x*y", "y*(x + x)")]
    [InlineData("float(x)", "1")]
    [InlineData("lnfactorial(x)", "polygamma(0, x + 1)")]
    [InlineData("cond(y, ln(x), 0)", "cond(y, 1/x, 0)")]
    public void Derivatives_are_short(string formula, string derivative) =>
        Assert.Equal(derivative, $"{((Expr)formula).Derivative("x")}");

    [Fact]
    public void A_formula_with_a_variable_has_no_single_value() => ((Expr)"1 + x").Evaluate().Fails("'x'");
}
