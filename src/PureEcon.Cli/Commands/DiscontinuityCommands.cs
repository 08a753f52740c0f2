using PureEcon.Plots;
using PureEcon.Treatment;

namespace PureEcon.Cli;

internal sealed class DiscontinuityCommands : Topic
{
    private static readonly (string Name, CutoffBandwidthRule Rule)[] Rules =
    [
        .. "mserd msetwo msesum msecomb1 msecomb2 cerrd certwo cersum cercomb1 cercomb2"
            .Split(' ')
            .Zip(Enum.GetValues<CutoffBandwidthRule>(), (name, rule) => (name, rule)),
    ];

    public override Definition[] Commands =>
        [new("rdrobust", Estimate), new("rdbwselect", Select), new("rdplot", Bin), new("rddensity", TestDensity)];

    public override Statistics Stored(ModelFit fit) =>
        fit is DiscontinuityFit jump
            ? new()
            {
                Both("N", jump.Rows),
                Both("N_h", jump.EffectiveRows),
                Of(jump.Bandwidths),
                Both("tau_cl", jump.Limits),
                { "tau_cl", jump.Conventional.Value },
                { "tau_bc", jump.Robust.Value },
                { "se_tau_cl", jump.Conventional.StandardError },
                { "se_tau_rb", jump.Robust.StandardError },
                { "pv_cl", jump.Conventional.PValue },
                { "pv_rb", jump.Robust.PValue },
                { "ci_l_rb", jump.Robust.Low },
                { "ci_r_rb", jump.Robust.High },
            }
            : [];

    private static Outcome Estimate(Call call)
    {
        call.Options.Allow("all");
        return call.Fit(
            DesignOf(call) with
            {
                Bandwidth = SidesOf(call, "h"),
                BiasBandwidth = SidesOf(call, "b"),
                BandwidthRatio = call.Options.Number("rho"),
                ConfidenceLevel = call.ConfidenceLevel() ?? 0.95,
            }
        );
    }

    private static Outcome Select(Call call)
    {
        var step = new DiscontinuityBandwidths(DesignOf(call));
        var table = call.Run(call.Options.Flag("all") ? step : step with { Rules = [step.Design.Rule] }, call.Data);
        return call.Show(
            table,
            table.Choices.Select(choice => new Row(
                "",
                Rules[(int)choice.Rule].Name,
                [.. Of(choice.Bandwidths).Select(each => (each.Key, each.Value))]
            )),
            new()
            {
                Counts(table.Rows),
                Of(table.Choices.First(choice => choice.Rule == step.Design.Rule).Bandwidths),
            }
        );
    }

    private static Outcome Bin(Call call)
    {
        var (options, (outcome, running)) = (call.Options, Pair(call));
        var method = options.Value("binselect")?.Trim() ?? "esmv";
        if (method is not ("es" or "espr" or "esmv" or "esmvpr" or "qs" or "qspr" or "qsmv" or "qsmvpr"))
            throw new Refusal("binselect() takes es or qs, followed by mv, pr, both or neither.");
        var level = options.Number("ci");
        options.Allow("hide");
        var draw = call.Figure(() =>
            new DiscontinuityPlot
            {
                Intervals = level is not null,
                Shaded = level is not null && options.Flag("shade"),
            }
        );
        var step = new DiscontinuityBins(outcome, running)
        {
            Cutoff = options.Number("c") ?? 0,
            Spacing = method[0] == 'e' ? BinSpacing.Even : BinSpacing.Quantile,
            Rule = method.Contains("mv", StringComparison.Ordinal)
                ? BinRule.MimicVariance
                : BinRule.IntegratedError,
            PolynomialVariance = method[^1] == 'r',
            Bins = SidesOf(call, "nbins"),
            Bandwidth = SidesOf(call, "h"),
            Kernel = KernelOf(call, "uniform"),
            Where = call.Where,
            ConfidenceLevel = (level ?? 95) / 100,
        };
        var bins = call.Run(step with { Degree = options.Integer("p") ?? step.Degree }, call.Data);
        draw(bins);
        Sides Each(Func<BinnedSide, double> figure) => new(figure(bins.Left), figure(bins.Right));
        return call.Show(
            bins,
            bins.Left.Bins.Concat(bins.Right.Bins)
                .Select(
                    (bin, i) =>
                        new Row(
                            "",
                            Invariant($"{i + 1}"),
                            ("min", bin.From),
                            ("max", bin.To),
                            ("n", bin.Rows),
                            ("mean_x", bin.RunningMean),
                            ("mean", bin.Mean),
                            ("low", bin.Low),
                            ("high", bin.High)
                        )
                ),
            new()
            {
                Counts(Each(side => side.Rows)),
                Both("J_star", Each(side => side.Count)),
                Both("J_imse", Each(side => side.LeastErrorCount)),
                Both("J_mv", Each(side => side.MimickingCount)),
                Both("bin_length", Each(side => side.MeanWidth)),
                Both("scale", Each(side => side.Scale)),
                Both("var_weight", Each(side => side.VarianceWeight)),
            }
        );
    }

    private static Outcome TestDensity(Call call)
    {
        var draw = call.Figure(() => new CutoffDensityPlot());
        var test = new DensityTest(
            call.Words is [var running] ? call.Notation.Unabbreviated(running) : throw call.Usage("RUNNING")
        )
        {
            Cutoff = call.Options.Number("c") ?? 0,
            Kernel = KernelOf(call, "triangular"),
            Bandwidth = SidesOf(call, "h"),
            Where = call.Where,
            ConfidenceLevel = call.ConfidenceLevel() ?? 0.95,
        };
        var density = call.Run(test with { Degree = call.Options.Integer("p") ?? test.Degree }, call.Data);
        draw(density);
        return call.Show(
            density,
            density.Estimates.Select(Row.Of),
            new()
            {
                Counts(density.Rows),
                Both("N_h", density.EffectiveRows),
                Both("h", density.Bandwidth),
                { "T_q", density.Test.Statistic },
                { "pv_q", density.Test.PValue },
            }
        );
    }

    private static RegressionDiscontinuity DesignOf(Call call)
    {
        var (options, (outcome, running)) = (call.Options, Pair(call));
        var design = new RegressionDiscontinuity(outcome, running)
        {
            Cutoff = options.Number("c") ?? 0,
            Treatment = options.Value("fuzzy") is { } treatment
                ? call.Notation.Unabbreviated(treatment.Trim())
                : null,
            Covariates = call.Notation.Terms(options.Value("covs") ?? ""),
            Derivative = options.Integer("deriv") ?? 0,
            Degree = options.Integer("p"),
            BiasDegree = options.Integer("q"),
            Kernel = KernelOf(call, "triangular"),
            Rule = Text.Choose(options.Value("bwselect") ?? "mserd", "bandwidth rule", Rules),
            AdjustForTies = Text.Choose(
                options.Value("masspoints") ?? "check",
                "treatment of mass points",
                ("off", false),
                ("check", false),
                ("adjust", true)
            ),
            Regularization = options.Number("scaleregul") ?? 1,
            Where = call.Where,
            Weights = options.Value("weights") is { } weight
                ? Weights.Analytic(call.Notation.Expression(weight))
                : call.Weights(),
        };
        var vce = options.Value("vce") ?? "nn";
        return Text.Words(vce) switch
        {
            ["nn"] => design,
            ["nn", var least] => design with { Neighbours = Text.Integer(least) },
            [("hc0" or "hc1" or "hc2" or "hc3") and var kind] => design with
            {
                Residuals = Enum.Parse<LocalResiduals>(kind, ignoreCase: true),
            },
            ["nncluster", var cluster, .. { Length: <= 1 } least] => design with
            {
                Vce = Vce.Cluster(call.Notation.Variable(cluster)),
                Residuals = LocalResiduals.NearestNeighbours,
                Neighbours = least is [var count] ? Text.Integer(count) : design.Neighbours,
            },
            _ => design with { Vce = call.VceOf(vce) },
        };
    }

    private static (string Outcome, string Running) Pair(Call call) =>
        call.Words is [var outcome, var running]
            ? (call.Notation.Unabbreviated(outcome), call.Notation.Unabbreviated(running))
            : throw call.Usage("OUTCOME RUNNING");

    private static SmoothingKernel KernelOf(Call call, string usual) =>
        Text.Choose(
            call.Options.Value("kernel") ?? usual,
            "kernel",
            ("tri:angular", SmoothingKernel.Triangular),
            ("uni:form", SmoothingKernel.Uniform),
            ("epa:nechnikov", SmoothingKernel.Epanechnikov)
        );

    private static Sides? SidesOf(Call call, string option) =>
        (call.Options.Value(option) is { } text ? Text.Numbers(text) : null) switch
        {
            null => null,
            [var both] => new(both, both),
            [var left, var right] => new(left, right),
            _ => throw new Refusal($"{option}() takes one number, or one for each side."),
        };

    private static Statistics Both(string name, Sides sides) =>
        new() { [$"{name}_l"] = sides.Left, [$"{name}_r"] = sides.Right };

    private static Statistics Counts(Sides rows) => new() { { "N", rows.Left + rows.Right }, Both("N", rows) };

    private static Statistics Of(CutoffBandwidths bandwidths) =>
        new() { Both("h", bandwidths.Main), Both("b", bandwidths.Bias) };
}
