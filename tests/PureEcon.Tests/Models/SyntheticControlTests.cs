using PureEcon.Plots;
using PureEcon.Treatment;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

/// <summary>The expected figures are from known-answers/synthetic-control.R.</summary>
public class SyntheticControlTests
{
    private static readonly Dataset Logs = Grunfeld
        .Transform(
            new Generate("y", "ln(invest)"),
            new Generate("v", "ln(value)"),
            new Generate("k", "ln(capital)")
        )
        .Succeeds();

    private static readonly SyntheticControl Chrysler = new("y", "Chrysler", 1947)
    {
        Predictors =
        [
            "v",
            SyntheticPredictor.Over("k", 1940, 1946),
            SyntheticPredictor.At("y", 1936),
            SyntheticPredictor.At("y", 1941),
            SyntheticPredictor.At("y", 1946),
        ],
    };

    [Fact]
    public void Weights_are_those_of_quadprog()
    {
        var fit = Logs.Fit(Chrysler).Succeeds();
        Near(
            [0.1001808, 0, 0.2579181, 0, 0.1688403, 0, 0, 0.4730608, 0, 0],
            fit.Donors.Select(donor => donor.Weight)
        );
        Near(
            [0.01945117998, 0.02215790524, 0.263542302, 0.3380505041, 0.3567981087],
            fit.Balance.Select(each => each.Weight)
        );
        Near([0.2303454846, 0.4120490505], [fit.Path.ErrorBefore, fit.Path.Periods[^1].Gap]);
        Assert.Equal(0.258, Logs.Fit(Chrysler with { RoundWeights = true }).Succeeds().Donors[2].Weight);
        Near(
            [0, 0.46403882, 0.16517579, 0.02163791, 0.32749638, 0, 0.0216511, 0, 0, 0],
            Logs.Fit(Chrysler with { Predictors = [] }).Succeeds().Donors.Select(donor => donor.Weight)
        );
    }

    [Fact]
    public void Placebos_are_those_of_quadprog()
    {
        var gaps = Logs.Fit(Chrysler).Postestimate(new SyntheticPlacebos()).Succeeds();
        Near([0.2, 0.6, 0.8, 0.5, 0.2, 0.6, 0.5, 0.5], gaps.Effects.Select(each => each.PValue));
        Near([0, 0.6, 0.6, 0.3, 0.1, 0.5, 0.3, 0.5], gaps.Effects.Select(each => each.StandardizedPValue));
        Near(
            [
                0.7257611289,
                0.22158506,
                1.466982044,
                0.3186715754,
                0.3824273465,
                0.2100278112,
                0.1426359763,
                0.2559172561,
                0.168797443,
                0.2396175582,
            ],
            gaps.Placebos.Select(path => path.ErrorBefore)
        );
        Assert.Equal(0.6, gaps.FitPValue);
        Assert.Equal(
            8,
            new SyntheticPlacebos { FitLimit = 2 }
                .Run(gaps.Fit)
                .Succeeds()
                .Placebos.Count
        );
        var chart = new PlaceboPlot().Run(gaps).Succeeds();
        Assert.Equal(
            (11, "Chrysler", gaps.Effects[^1].Effect),
            (chart.Series.Count, chart.Series[^1].Name, chart.Series[^1].Points[^1].Y)
        );
    }

    [Fact]
    public void An_unbalanced_pool_names_the_unit_and_period()
    {
        const string Cell = "firm == \"IBM\" & year == 1950";
        var (absent, missing) = (
            Logs.Transform(new Keep($"!({Cell})")),
            Logs.Transform(new Replace("y", $"cond({Cell}, ., y)"))
        );
        absent.Fit(Chrysler).Fails("unbalanced", "donor firm = IBM", "year = 1950");
        missing.Fit(Chrysler).Fails("unbalanced", "donor firm = IBM", "'y'");
        absent.Fit(Chrysler with { TreatedUnit = "IBM" }).Fails("treated unit firm = IBM");
        Assert.Equal(2, absent.Fit(Chrysler with { Donors = ["Goodyear", "US Steel"] }).Succeeds().Donors.Count);
    }

    [Fact]
    public void Bad_input_is_refused()
    {
        Shipped("grunfeld").Fit(Chrysler).Fails("DeclarePanel");
        Logs.Fit(Chrysler with { TreatedUnit = 3 }).Fails("No row has firm = 3");
        Logs.Fit(Chrysler with { FirstTreatedPeriod = 1935 }).Fails("cannot start");
        Logs.Fit(Chrysler with { Donors = ["Chrysler"] }).Fails("among the donors");
        Logs.Fit(Chrysler with { Where = "firm == \"Chrysler\"" }).Fails("no donor");
        Logs.Fit(Chrysler with { Predictors = [SyntheticPredictor.At("y", 1950)] })
            .Fails("'y(1950)'", "before the treatment");
        Logs.Fit(Chrysler with { Predictors = [SyntheticPredictor.At("L.y", 1935)] }).Fails("no finite value");
        Logs.Fit(Chrysler with { Predictors = ["year"] }).Fails("Nothing tells the donors apart");
        Logs.Fit(Chrysler with { PredictorWeights = [1, 2] }).Fails("5 predictors");
        Logs.Fit(Chrysler with { Donors = ["IBM"] }).Postestimate(new SyntheticPlacebos()).Fails("only one");
    }

    [Fact]
    public void An_exact_match_is_noted_and_a_pipeline_is_saved()
    {
        Assert.Contains(
            "match the predictors exactly",
            $"{Logs.Fit(Chrysler with { Predictors = ["v"] }).Succeeds()}"
        );
        var saved = Chrysler.ToJson().Bind(Saved.FromJson<SyntheticControl>).Succeeds();
        Assert.Equal(Chrysler, saved);
    }

    [Fact]
    public void The_tool_rounds_unless_told_not_to()
    {
        var load =
            $"import delimited \"{Path.Combine(AppContext.BaseDirectory, "data", "grunfeld.csv")}\"; xtset firm year; "
            + "gen double y = ln(invest); gen double v = ln(value); gen double k = ln(capital)";
        const string Design = "y v k(1940(1)1946) y(1936) y(1941) y(1946), trunit(\"Chrysler\") trperiod(1947)";
        var (exact, rounded) = (
            Logs.Fit(Chrysler).Succeeds(),
            Logs.Fit(Chrysler with { RoundWeights = true }).Succeeds()
        );
        Assert.Equal(rounded.Path.ErrorBefore, Script.Run($"{load}; synth {Design}").Stat("RMSPE"));
        Close(
            exact.MeanEffect,
            Script
                .Run(
                    $"{load}; synth_runner {Design} noround gen_vars; summarize effect if lead > 0 & firm == \"Chrysler\""
                )
                .Stat("mean")
        );
        Script.Run($"{load}; synth y v").IsRefused(6, "trunit(UNIT)");
    }

    private static void Near(double[] expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-7);
}
