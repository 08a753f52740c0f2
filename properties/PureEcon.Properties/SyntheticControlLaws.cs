using FsCheck.Fluent;
using LanguageExt;
using PureEcon.Treatment;

namespace PureEcon.Properties;

public class SyntheticControlLaws
{
    private const int Periods = 14;

    private static readonly SyntheticControl Model = new("y", 1, 11)
    {
        Predictors =
        [
            "a",
            SyntheticPredictor.Over("b", 3, 8),
            SyntheticPredictor.At("y", 2),
            SyntheticPredictor.At("y", 10),
        ],
    };

    [Law]
    public Property Weights_ignore_the_units_of_predictors_and_the_order_of_donors() =>
        OnPanels(data =>
            from fit in data.Fit(Model)
            from other in data.Transform(
                    new Replace("a", "1e6*a + 40"),
                    new Replace("b", "-b/1e4"),
                    new Generate("reversed", "-unit"),
                    new DeclarePanel("reversed", "t")
                )
                .Fit(Model with { TreatedUnit = -1 })
            select Verdict.All(
                fit.Donors.Select(
                    (donor, j) =>
                        Verdict.Close(
                            $"The weight of {donor.Name}",
                            donor.Weight,
                            other.Donors[^(j + 1)].Weight,
                            1e-7
                        )
                )
            )
        );

    [Law]
    public Property A_copy_of_the_treated_unit_leaves_no_gap() =>
        OnPanels(data =>
            from fit in data.Transform(
                    new Replace("y", "cond(unit == 3, y[t], y)"),
                    new Replace("a", "cond(unit == 3, a[t], a)"),
                    new Replace("b", "cond(unit == 3, b[t], b)")
                )
                .Fit(Model)
            select Verdict.All(
                fit.Balance.Select(each => Verdict.Close(each.Name, each.Treated, each.Synthetic, 1e-12))
            )
        );

    /// <summary>The first-order conditions: no donor lies further than the synthetic unit in the direction of the treated one.</summary>
    [Law]
    public Property No_donor_would_improve_the_fit() =>
        OnPanels(data =>
            from fit in data.Fit(Model with { Predictors = [] })
            from y in data.Column("y")
            let gains = fit.Donors.Select(
                (_, j) =>
                    fit
                        .Path.Periods.Take(10)
                        .Select((each, t) => each.Gap * (y[(j + 1) * Periods + t] - each.Synthetic))
                        .Sum()
            )
            select Verdict.All(
                Verdict.Close("The largest gain", 0, gains.Max(), 1e-9),
                Verdict.Close("The sum of the weights", 1, fit.Donors.Sum(donor => donor.Weight), 1e-12),
                Verdict.That(fit.Donors.All(donor => donor.Weight >= 0), "A weight is negative.")
            )
        );

    [Law]
    public Property A_mix_of_donors_gives_the_exact_effect() =>
        OnPanels(data =>
            from fit in data.Transform(
                    new Replace(
                        "y",
                        $"cond(unit == 1, 0.3*y[t + {Periods}] + 0.7*y[t + {2 * Periods}] + 5*(t >= 11), y)"
                    )
                )
                .Fit(Model with { Predictors = [], Where = "unit <= 9" })
            select Verdict.Close("The effect", 5, fit.MeanEffect, 1e-9)
        );

    /// <summary>With exchangeable units and no effect, the treated unit's rank among 19 placebos is about uniform.</summary>
    [Fact]
    public void Placebo_p_values_are_about_uniform()
    {
        double[] values =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(seed =>
                    Panel(seed, 20)
                        .Fit(Model)
                        .Postestimate(new SyntheticPlacebos())
                        .ThrowIfFail()
                        .StandardizedJointPValue
                ),
        ];
        Assert.InRange(values.Average(), 0.42, 0.58);
        Assert.InRange(values.Count(value => value < 0.1), 6, 38);
    }

    /// <summary>Each unit has its own level and trend.</summary>
    private static Fin<Dataset> Panel(int seed, int units) =>
        new RowProcess { Units = units * Periods, Seed = seed }
            .Normal("a")
            .Normal("b")
            .Normal("e")
            .Then(
                new Generate("t", $"mod(_n - 1, {Periods}) + 1"),
                new Generate("unit", $"(_n - t)/{Periods} + 1"),
                new Generate("y", "2*a[_n - t + 1] + b[_n - t + 3]*t/4 + e"),
                new DeclarePanel("unit", "t")
            )
            .Simulate();

    /// <summary>From fewer donors than predictors to many more, so that the quadratic form is singular in both ways.</summary>
    private static Property OnPanels(Func<Dataset, Fin<Verdict>> law) =>
        Prop.ForAll(
            Arb.From(Gen.Choose(0, 100_000)),
            seed => Verdict.Of(Panel(seed, seed % 2 == 0 ? 4 + seed % 7 : 60).Bind(law)).ToProperty()
        );
}
