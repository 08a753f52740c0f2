namespace PureEcon;

/// <summary>How a maximizer chooses its steps. All reach the same maximum, and end with Newton's steps to confirm it.</summary>
public enum Technique
{
    /// <summary>Newton-Raphson, on the exact Hessian.</summary>
    Newton,

    /// <summary>The outer product of the scores in place of the Hessian (Berndt, Hall, Hall and Hausman 1974).</summary>
    Bhhh,

    /// <summary>Broyden, Fletcher, Goldfarb and Shanno's update of the inverse Hessian.</summary>
    Bfgs,

    /// <summary>Davidon, Fletcher and Powell's update.</summary>
    Dfp,

    /// <summary>Nelder and Mead's simplex, which uses values alone.</summary>
    NelderMead,
}

/// <summary>How an objective is maximized.</summary>
public sealed record Optimization
{
    /// <inheritdoc cref="PureEcon.Technique"/>
    public Technique Technique { get; init; }

    /// <summary>The maximum is reached when Newton's next step is under this many standard errors long.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>The number of iterations after which the result is a <see cref="NotConverged"/> error.</summary>
    public int MaxIterations { get; init; } = 300;

    /// <summary>Starting values by coefficient name. If any are given, the others start at zero.</summary>
    public ValueList<(string Name, double Value)> Start { get; init; } = [];

    internal Fin<Unit> Validate() =>
        Check.That(
            Tolerance > 0
                && MaxIterations >= 0
                && Start.All(each => double.IsFinite(each.Value))
                && Enum.IsDefined(Technique),
            () =>
                new InvalidOption(
                    nameof(Optimization),
                    "The tolerance must be positive, the iteration limit not negative, and the starting values finite.",
                    "Correct them."
                )
        );
}

/// <summary>One line of an iteration log. The first describes the start.</summary>
/// <param name="Objective">The objective's value.</param>
/// <param name="Parameters">The coefficients.</param>
/// <param name="Gradient">The objective's derivatives in them; empty where the technique uses none.</param>
/// <param name="Technique">How the step to this point was chosen.</param>
/// <param name="StepLength">That step's length, as a share of the one first proposed.</param>
/// <param name="NotConcave">Whether it was taken from a point where the Hessian had to be repaired.</param>
public sealed record Iteration(
    double Objective,
    ValueList<double> Parameters,
    ValueList<double> Gradient,
    Technique Technique,
    double StepLength,
    bool NotConcave
);
