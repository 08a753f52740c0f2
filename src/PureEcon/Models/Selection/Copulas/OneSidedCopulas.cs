using static PureEcon.Expr;

namespace PureEcon.Selection;

/// <summary>C = (u^-θ + v^-θ - 1)^(-1/θ).</summary>
internal sealed record ClaytonCopula : Copula
{
    internal override string Name => "Clayton";

    internal override DependenceScale Scale => DependenceScale.Above(0);

    internal override Expr LogConditional(Position u, bool above, Position v, Expr index) =>
        FromBelow(-(1 + Exp(-index)) * LogRatio(u, v, Exp(index)), above);

    internal override Expr LogCdf(Position u, Position v, Expr index) =>
        v.LogBelow - Exp(-index) * LogRatio(u, v, Exp(index));

    private protected override Expr Tau(Expr index, Expr s, Expr t) => Logistic(index - Math.Log(2));

    /// <summary>The log of (v / C)^θ.</summary>
    private static Expr LogRatio(Position u, Position v, Expr theta) =>
        Softplus(theta * (v.LogBelow - u.LogBelow) + Log1MinusExp(theta * u.LogBelow));
}

/// <summary>C = exp(-((-log u)^θ + (-log v)^θ)^(1/θ)).</summary>
internal sealed record GumbelCopula : Copula
{
    internal override string Name => "Gumbel";

    internal override DependenceScale Scale => DependenceScale.Above(1);

    internal override Expr LogConditional(Position u, bool above, Position v, Expr index)
    {
        var ratio = LogRatio(u, v, Scale.Theta(index));
        return FromBelow(v.LogBelow * Expm1(ratio) - Exp(index) * ratio, above);
    }

    internal override Expr LogCdf(Position u, Position v, Expr index) =>
        v.LogBelow * Exp(LogRatio(u, v, Scale.Theta(index)));

    private protected override Expr Tau(Expr index, Expr s, Expr t) => Logistic(index);

    /// <summary>The log of log C / log v.</summary>
    private static Expr LogRatio(Position u, Position v, Expr theta) =>
        Softplus(theta * (Log(-u.LogBelow) - Log(-v.LogBelow))) / theta;
}

/// <summary>C = 1 - (a + b - ab)^(1/θ), where a = (1 - u)^θ and b = (1 - v)^θ.</summary>
internal sealed record JoeCopula : Copula
{
    internal override string Name => "Joe";

    internal override DependenceScale Scale => DependenceScale.Above(1);

    internal override Expr LogConditional(Position u, bool above, Position v, Expr index)
    {
        var theta = Scale.Theta(index);
        return FromBelow(Log1MinusExp(theta * u.LogAbove) - Exp(index) * LogRatio(u, v, theta), above);
    }

    internal override Expr LogCdf(Position u, Position v, Expr index) =>
        Log1MinusExp(v.LogAbove + LogRatio(u, v, Scale.Theta(index)));

    /// <summary>1 - (2/θ) times the mean slope of the digamma function from 2 to 1 + 2/θ.</summary>
    private protected override Expr Tau(Expr index, Expr s, Expr t)
    {
        var inverse = 2 / Scale.Theta(index);
        return 1 - inverse * Function("trigamma", 2 + s * (inverse - 1));
    }

    /// <summary>The log of (1 - C) / (1 - v).</summary>
    private static Expr LogRatio(Position u, Position v, Expr theta) =>
        Softplus(theta * (u.LogAbove - v.LogAbove) + Log1MinusExp(theta * v.LogAbove)) / theta;
}
