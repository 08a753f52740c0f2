using PureEcon.Binary;
using PureEcon.Counts;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class LikelihoodCommandTests
{
    private static readonly Dictionary<string, Model> Translations = new()
    {
        ["logit big w k, vce(cluster firm)"] = new Logit("big", "w k") { Vce = Vce.Cluster("firm") },
        ["probit big w [fweight=sector], offset(k) noconstant"] = new Probit("big", "w")
        {
            Weights = Weights.Frequency("sector"),
            Offset = "k",
            Constant = false,
        },
        ["glm emp w k, family(gamma) link(power 0.5) scale(dev)"] = new GeneralizedLinear(
            ExponentialFamily.Gamma with
            {
                Link = Link.Power(0.5),
            },
            "emp",
            "w k"
        )
        {
            Dispersion = Dispersion.Deviance,
        },
        ["fracreg probit share w k"] = new FractionalResponse("share", "w k") { Link = Link.Probit },
        ["constraint 1 w = -k; poisson staff w k, exposure(output) constraints(1)"] = new Poisson("staff", "w k")
        {
            Exposure = "output",
            Constraints = ["w = -k"],
        },
        ["nbreg staff w k, dispersion(constant) vce(opg)"] = new NegativeBinomial("staff", "w k")
        {
            Overdispersion = Overdispersion.Linear,
            Vce = Vce.OuterProduct,
        },
        ["cpoisson staff w k, ll(1) ul(9)"] = new CensoredCount("staff", "w k") { Lower = 1, Upper = 9 },
        ["zip staff w, inflate(k) probit"] = new ZeroInflatedCount("staff", "w", "k") { Link = Link.Probit },
        ["ivpoisson cfunction staff k (w = ys), vce(cluster firm)"] = new InstrumentalPoisson(
            "staff",
            "k",
            "w",
            "ys"
        )
        {
            Residual = CountResidual.ControlFunction,
            Vce = Vce.Cluster("firm"),
        },
        [
            "gmm (n - {a: w _cons}) (k - {b: ys}), instruments(1: ys) instruments(2: w, noconstant) instruments(sector)"
        ] = new MethodOfMoments(
            new("n - {a: w _cons}", "ys sector"),
            new("k - {b: ys}", "w sector") { Constant = false }
        ),
    };

    public static TheoryData<string> Commands => [.. Translations.Keys];

    private static Script Run(string commands) => Script.OnFirms($"{Plants.Commands}; {commands}");

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_command_is_its_specification(string command) =>
        Run(command).Shows(Translations[command].Estimate(Plants.Data).Succeeds().Coefficients);

    [Fact]
    public void Diagnostics_follow_a_binary_fit()
    {
        Close(3.91940978849, Run("logit big w sector; estat gof, group(8)").Stat("chi2"), 1e-6);
        Close(100 * 275.0 / 429, Run("logit big w sector; estat classification, cutoff(0.4)").Stat("P_p1"));
        Assert.Equal([3, 9], Run("logit big w sector; prchange, x(w = 3) rest(max)").Column("mean"));
    }

    [Theory]
    [InlineData("glm emp w, family(gamma 2)", 10, "takes nothing more")]
    [InlineData("gmm (n - {a}), instruments(2: w)", 10, "residual 2")]
    [InlineData("ivpoisson gmm staff (w = ys); estat overid", 11, "more moments")]
    [InlineData("nl (n = {a} + {b}*w), hessian", 10, "for likelihoods")]
    public void Misuse_is_refused(string commands, int line, string words) => Run(commands).IsRefused(line, words);
}
