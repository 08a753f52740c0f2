namespace PureEcon;

/// <summary>An objective that is one formula of all its parameters, and no sum over rows.</summary>
internal sealed class JetObjective(double[] units, Func<Jet[], Jet> formula) : IObjective
{
    public double[] Units => units;

    public Evaluation Evaluate(double[] point, Order order)
    {
        var store = new Jets(point.Length, order);
        var parameters = Array.ConvertAll(point, store.Constant);
        for (var i = 0; i < store.GradientLength; i++)
            parameters[i].Gradient[i] = 1;
        return formula(parameters).ToEvaluation(point);
    }

    public Matrix? OuterProduct(double[] point) => null;
}
