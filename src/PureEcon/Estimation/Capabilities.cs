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
