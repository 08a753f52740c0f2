using static PureEcon.Tests.Inputs;

namespace PureEcon.Tests;

public class ExprSyntaxTests
{
    private static readonly string[] Formulas =
    [
        "a - (b - c) - -1",
        "a/(b*c)*(a + 1e-7)",
        "(-a)^2 + -a^2 + a^(b^c) + (-2)^a + (-0)^a",
        "!(a & b) | !a^2 & (a | b)",
        "(a < b) == (b >= .z)",
        "L2D.a - F.b + 2.c*1L.c",
        "a[_n - 1]/b[_N]",
        "cond(s == \"x, y\", max(a, b, 3), ln(c))",
        "inlist(s + \"z\", \"xz\", s) + round(a, .5) + mdy(a, b, 2001)",
    ];

    [Theory]
    [InlineData("1 + 2*3", 7)]
    [InlineData("8 - 4 - 2", 2)]
    [InlineData("8/4/2", 1)]
    [InlineData("-2^2", -4)]
    [InlineData("2^3^2", 64)]
    [InlineData("2^-1*4", 2)]
    [InlineData("!0 + 1", 2)]
    [InlineData("1 + 1 == 2", 1)]
    [InlineData("3 > 2 > 1", 0)]
    [InlineData("1 | 0 & 0", 1)]
    [InlineData("~(1 ~= 1)", 1)]
    [InlineData("+.5 + 5. + 1E+1", 15.5)]
    [InlineData("_pi", Math.PI)]
    public void Operators_bind_as_in_Stata(string text, double value) =>
        Assert.Equal(value, ((Expr)text).Evaluate().Succeeds());

    [Fact]
    public void Printed_text_parses_back_to_the_same_tree() =>
        Assert.All(
            Formulas.Append("_b[c.a#c.a]*{beta} + [eq]a"),
            text =>
            {
                var formula = Expr.Parse(text).Succeeds();
                Assert.Equal(formula, Expr.Parse($"{formula}").Succeeds());
            }
        );

    [Fact]
    public void Operators_in_CSharp_build_what_the_parser_does()
    {
        var (x, y) = (Expr.Variable("x"), Expr.Variable("y"));

        Assert.Equal(
            "ln(x) - 2*y^2 > 0 & !missing(L.x)",
            Expr.Log(x) - 2 * Expr.Pow(y, 2) > 0 & !Expr.IsMissing(x.Lag())
        );
        Assert.Equal("D.L2.x", x.Lag(3).Difference().Lag(-1));
        Assert.Equal("L.x*L.y", (x * y).Lag());
        Assert.Equal("2.x", Expr.Indicator("x", 2));
        Assert.Equal("(y + 1)*y", (x * y).Substitute(new Dictionary<Expr, Expr> { [x] = y + 1 }));
        Assert.NotEqual<Expr>(".a", ".b");
    }

    [Fact]
    public void Variables_and_parameters_are_listed_in_order()
    {
        Expr formula = "{b}*L.y + x[z]*_b[a] + y";

        Assert.Equal(["y", "x", "z"], formula.Variables);
        Assert.Equal(["b", "a"], formula.Parameters);
    }

    [Theory]
    [InlineData("", "ends too soon")]
    [InlineData("1 +", "ends too soon at character 4")]
    [InlineData("(a", "expected ')'")]
    [InlineData("a b", "unexpected 'b' at character 3")]
    [InlineData("a = 1", "unexpected '='")]
    [InlineData("a && b", "unexpected '&'")]
    [InlineData("\"open", "expected '\"'")]
    [InlineData("1.2.3", "neither a number nor a variable")]
    [InlineData("S.x", "neither a number nor a variable")]
    [InlineData("sqr(2)", "Did you mean sqrt()")]
    [InlineData("x[sqr(2)]", "Did you mean sqrt()")]
    [InlineData("ln(1, 2)", "2 arguments")]
    public void Malformed_text_names_its_fault(string text, string words) => Expr.Parse(text).Fails(words);

    [Fact]
    public void A_malformed_part_fails_the_step_that_uses_it() =>
        Assert.IsType<InvalidSyntax>(Support.Firms.Transform(new Generate("z", Expr.Exp("n +") * 2)).Fails());

    [Theory]
    [InlineData("(")]
    [InlineData("-")]
    [InlineData("ln(")]
    [InlineData("x[")]
    [InlineData("x + ")]
    public void Depth_is_limited(string piece) =>
        Assert.IsType<LimitExceeded>(Expr.Parse(string.Concat(Enumerable.Repeat(piece, 50_000)) + "1").Fails());

    [Fact]
    public void A_long_sum_is_shallow() =>
        Assert.Equal(50_005_000, Expr.Sum(Enumerable.Range(1, 10_000).Select(i => (Expr)i)).Evaluate().Succeeds());

    [Fact]
    public void A_shorthand_that_passes_the_limit_is_an_error_and_not_a_missing_value()
    {
        var deep = Enumerable.Range(0, 400).Aggregate((Expr)0.5, (inner, _) => Expr.Function("invcloglog", inner));

        Assert.IsType<LimitExceeded>(deep.Evaluate().Fails());
    }

    [Fact]
    public void Shared_parts_are_walked_once()
    {
        var doubled = Enumerable.Range(0, 200).Aggregate((Expr)1, (inner, _) => inner + inner);

        Assert.Equal(Math.Pow(2, 201), (doubled + Expr.Function("max", doubled, 0, 1)).Evaluate().Succeeds());
    }

    [Fact]
    public void Damaged_text_gives_a_value_or_a_typed_error()
    {
        var data = Lines("t,a,b,c,s / 1,1,2,2,x / 2,,0,1, / 4,-3,5,,y")
            .Transform(new DeclarePanel(null, "t"))
            .Succeeds();
        string[] pieces =
        [
            "(",
            ")",
            "[",
            "]",
            "\"",
            ".",
            ",",
            "-",
            "!",
            "^",
            "<",
            "#",
            "{",
            " ",
            "s",
            "a",
            "L.",
            "D.",
            "0",
            "9e99",
            "_n",
            "٣",
        ];

        NeverThrows(
            Mutations(Formulas, pieces, 6000),
            text =>
                Expr.Parse(text)
                    .Bind(formula =>
                    {
                        Assert.Equal(formula, Expr.Parse($"{formula}").Succeeds());
                        return data.Transform(
                            new Generate("z", formula),
                            new Generate("dz", formula.Derivative("a")),
                            new Replace("a", formula),
                            new Keep(formula)
                        );
                    })
        );
    }
}
