namespace PureEcon;

/// <summary>A fit that has a log likelihood, and so information criteria and likelihood-ratio tests.</summary>
public interface ILikelihoodFit : IHasEstimates
{
    /// <summary>The maximized log likelihood.</summary>
    double LogLikelihood { get; }

    /// <summary>That of the model with only a constant; absent for a model without one.</summary>
    Option<double> NullLogLikelihood { get; }

    /// <summary>The number of observations.</summary>
    double Observations { get; }

    /// <summary>The number of parameters that information criteria and likelihood-ratio tests count.</summary>
    int ParameterCount => Estimates.Count;
}

/// <summary>A fit whose conventional covariance is an error variance times a matrix of the regressors.</summary>
internal interface IHasErrorVariance
{
    double ErrorVariance { get; }
}

/// <summary>A fit that maximizes a smooth function of its coefficients, which can be examined at any point.</summary>
public interface IHasObjective : IHasEstimates
{
    /// <summary>The objective on the estimation sample, at coefficients in the order of the estimates.</summary>
    Fin<ObjectiveValue> ObjectiveAt(ValueList<double> coefficients);
}

/// <summary>An objective's value and its first and second derivatives at one point.</summary>
public sealed record ObjectiveValue(double Value, ValueList<double> Gradient, Matrix Hessian);
