using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>Known answers from R (tests/known-answers/categorical.R), and bad input.</summary>
public class NonlinearSystemTests
{
    private static readonly NonlinearSystem Shared = new(
        ("big", "normal({a} + {b}*k)"),
        ("n", "{c} + {b}*k + {e}*w")
    );

    [Fact]
    public void Every_weighting_matches_Gauss_Newton_written_in_R()
    {
        (Shared with { Steps = WeightSteps.One }).Has("b", 0.8207199985002, 0.0113644015098);
        (Shared with { Vce = Vce.Cluster("firm") }).Has("b", 0.8037243245167, 0.0345190418081);
        var twoSteps = (NonlinearSystemFit)Shared.Has("b", 0.8037243245167, 0.0103065076693);
        Close(0.5457158644173, twoSteps.Squares[1].Squares.RootMeanSquaredError, 1e-8);
        Assert.Equal([false, true], twoSteps.Squares.Select(each => each.Squares.HasConstant));
        var iterated = (Shared with { Steps = WeightSteps.Iterated }).Has("b", 0.8027921954599, 0.0102606186903);
        Close(-916.2455415148434, ((ILikelihoodFit)iterated).LogLikelihood);
    }

    [Fact]
    public void Dependent_and_repeated_outcomes_are_refused()
    {
        var data = Plants.Data.Transform(new Generate("rest", "1 - share")).Succeeds();
        data.Fit(new NonlinearSystem(("share", "{a: w _cons}"), ("rest", "{b: w _cons}")))
            .Fails("'rest'", "singular");
        data.Fit(new NonlinearSystem(("n", "{a}"), ("n", "{b}"))).Fails("'n'", "two equations");
        data.Fit(new NonlinearSystem()).Fails("no parameters");
    }

    [Fact]
    public void The_tool_fits_and_predicts_each_equation()
    {
        const string Fitted =
            $"{Plants.Commands}; nlsur (big = normal({{a}} + {{b}}*k)) (n = {{c}} + {{b}}*k + {{e}}*w)";
        Script.OnFirms(Fitted).Shows(Plants.Data.Fit(Shared).Succeeds().Coefficients);
        var squares = Script.OnFirms(
            $"{Fitted}; predict double u, equation(#2) residuals; gen double uu = u^2; summarize uu"
        );
        Close(0.5457158644173, Math.Sqrt(squares.Column("mean")[0]), 1e-8);
    }
}
