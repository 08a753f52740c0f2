using PureEcon.Linear;
using PureEcon.Panel;
using static PureEcon.Tests.Models.Known;

namespace PureEcon.Tests.Models;

public class ResamplingTests
{
    private static ModelFit Fit(Model model, Vce vce, Execution execution = null) =>
        (model with { Vce = vce }).Estimate(Staff, execution).Succeeds();

    [Fact]
    public void The_jackknife_of_least_squares_leaves_out_rows_or_clusters()
    {
        var model = new LinearRegression("y", "x1 x2");
        Fit(model, Vce.Jackknife()).HasErrors([0.0752298026219, 0.0885819753592, 0.250808502931]);
        Fit(model, Vce.Jackknife("region")).HasErrors([0.0757827112838, 0.105957413962, 0.32087009432]);
        Assert.Equal(13, Fit(model, Vce.Jackknife("region")).ResidualDf());
    }

    [Fact]
    public void The_jackknife_of_a_panel_model_leaves_out_panels_and_refits_everything()
    {
        Fit(new FixedEffects("y", "x1 x2"), Vce.Jackknife())
            .HasErrors([0.0644515802047, 0.0675209152092, 0.233534769399]);
        Fit(new BetweenEffects("y", "x1 x2 z"), Vce.Jackknife())
            .HasErrors([0.148695206096, 0.175829516109, 0.14039865107, 0.509768713459]);
        Fit(new RandomEffects("y", "x1 x2 z"), Vce.Jackknife())
            .HasErrors([0.0704800681425, 0.0590046619777, 0.146252949187, 0.255660519128]);
        Fit(new PopulationAveraged("y", "x1 x2") { Stopping = new(1e-13) }, Vce.Jackknife("region"))
            .HasErrors([0.0452552482938, 0.0757168451851, 0.175705777362]);
    }

    [Theory]
    [MemberData(nameof(EveryModel.Names), MemberType = typeof(EveryModel))]
    public void A_bootstrap_depends_on_its_seed_and_not_on_the_threads(string name)
    {
        Matrix Covariance(long seed, int threads) =>
            Fit(
                EveryModel.Named(name),
                Vce.Bootstrap(10, seed),
                new() { Threads = threads }
            ).Coefficients.Covariance;
        Assert.Equal(Covariance(seed: 7, threads: 1), Covariance(seed: 7, threads: 3));
        Assert.NotEqual(Covariance(seed: 7, threads: 1), Covariance(seed: 8, threads: 1));
    }

    [Fact]
    public void A_long_bootstrap_of_panels_comes_near_the_sandwich()
    {
        var model = new FixedEffects("y", "L.x1 x2");
        // 2,000 replicates leave a standard error about 1.6% of noise, and the two differ by terms of order 1/60.
        Match(
            Fit(model, Vce.Robust).Errors()[..2],
            Fit(model, Vce.Bootstrap(2000, seed: 1)).Errors()[..2],
            relative: 0.06
        );
    }

    [Fact]
    public void Replicates_that_lose_a_coefficient_are_counted_as_failed()
    {
        var data = StaffAfter(new Generate("rare", "id == 3"));
        var model = new RandomEffects("y", "x1 rare");
        var jackknife = data.Fit(model with { Vce = Vce.Jackknife() }).Succeeds();
        Assert.Equal((59, 1), (jackknife.Variance.Replications.Present(), jackknife.Variance.FailedReplications));
        jackknife.Noted(NoteKind.ReplicatesFailed, "'rare'");

        var bootstrap = data.Fit(model with { Vce = Vce.Bootstrap(100, seed: 1) }).Succeeds().Variance;
        Assert.Equal(100, bootstrap.Replications.Present() + bootstrap.FailedReplications);
        // A given panel is absent from 36% of resamples.
        Assert.InRange(bootstrap.FailedReplications, 20, 52);
    }

    [Fact]
    public void Resampling_in_which_every_replicate_fails_is_an_error() =>
        Staff
            .Fit(new LinearRegression("y", "x1 i.region") { Vce = Vce.Jackknife("region") })
            .Fails("14 of 14", "rare levels");

    [Fact]
    public void Rows_with_frequency_weights_are_not_resampled() =>
        Staff
            .Fit(new LinearRegression("y", "x1") { Weights = Weights.Frequency("rf"), Vce = Vce.Bootstrap() })
            .Fails("frequency weight", "Expand");

    [Fact]
    public void Cancelling_stops_a_bootstrap_after_the_replicate_in_hand()
    {
        using var source = new CancellationTokenSource();
        var progress = new CancelAtThird(source);
        var execution = new Execution
        {
            Threads = 1,
            Cancellation = source.Token,
            Progress = progress,
        };
        Assert.IsType<Cancelled>(
            Staff.Fit(new FixedEffects("y", "x1") { Vce = Vce.Bootstrap(500) }, execution).Fails()
        );
        Assert.Equal(new WorkProgress("bootstrap", 3, 500), progress.Last);
    }

    private sealed class CancelAtThird(CancellationTokenSource source) : IProgress<WorkProgress>
    {
        public WorkProgress Last { get; private set; }

        public void Report(WorkProgress value)
        {
            Last = value;
            if (value.Done == 3)
                source.Cancel();
        }
    }
}
