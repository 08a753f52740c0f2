using PureEcon.Linear;
using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class OwnFamilyTests
{
    [Fact]
    public void A_parameter_between_minus_one_and_one_is_reported_on_its_own_scale()
    {
        var data = Shipped("mroz").Transform(new Generate("works", "hours > 0")).Succeeds();
        var intercept = data.Fit(new LinearRegression("works", "youngkids")).Succeeds();
        var fit = data.Fit(new FamilyRegression(new BoundedIntercept(), "works", "youngkids") { Constant = false })
            .Succeeds();
        var rho = ((Estimates)fit.Derived)["rho"].Succeeds();
        Close(intercept.Coefficients["_cons"].Succeeds().Value, rho.Value, 1e-7);
        Close(Math.Atanh(rho.Value), fit.Coefficients["/athrho"].Succeeds().Value, 1e-10);
    }

    /// <summary>Least squares whose intercept is an ancillary parameter.</summary>
    private sealed record BoundedIntercept : Family
    {
        public override ValueList<AncillaryIndex> Ancillaries => [AncillaryIndex.AtanhOf("rho")];

        public override Expr LogDensity(Expr y, Indexes<Expr> at) => -(y - Mean(at)) * (y - Mean(at)) / 2;

        public override Expr Mean(Indexes<Expr> at) => at.Main + Expr.Function("tanh", at["athrho"]);
    }
}
