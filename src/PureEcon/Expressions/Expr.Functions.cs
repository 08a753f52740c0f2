namespace PureEcon;

// The functions under their C# names. With `using static PureEcon.Expr;` a formula reads as it does on paper.
public abstract partial record Expr
{
    /// <summary>e to the power x.</summary>
    public static Expr Exp(Expr x) => Operations.Exp.Of(x);

    /// <summary>The natural logarithm.</summary>
    public static Expr Log(Expr x) => Operations.Log.Of(x);

    /// <summary>log(1 + x), accurate near zero.</summary>
    public static Expr Log1p(Expr x) => Operations.Log1p.Of(x);

    /// <summary>exp(x) - 1, accurate near zero.</summary>
    public static Expr Expm1(Expr x) => Operations.Expm1.Of(x);

    /// <summary>The square root.</summary>
    public static Expr Sqrt(Expr x) => Operations.Sqrt.Of(x);

    /// <summary>x to a power.</summary>
    public static Expr Pow(Expr x, Expr exponent) => Operations.Power.Of(x, exponent);

    /// <summary>The absolute value.</summary>
    public static Expr Abs(Expr x) => Operations.Abs.Of(x);

    /// <summary>The largest integer not above x.</summary>
    public static Expr Floor(Expr x) => Operations.Floor.Of(x);

    /// <summary>The hyperbolic tangent.</summary>
    public static Expr Tanh(Expr x) => Operations.Tanh.Of(x);

    /// <summary>The smaller value, passing over a missing one.</summary>
    public static Expr Min(Expr a, Expr b) => Operations.Min.Of(a, b);

    /// <summary>The larger value, passing over a missing one.</summary>
    public static Expr Max(Expr a, Expr b) => Operations.Max.Of(a, b);

    /// <summary><paramref name="then"/> where the condition is not zero, else <paramref name="otherwise"/>.</summary>
    public static Expr If(Expr condition, Expr then, Expr otherwise) =>
        Operations.Choose.Of(condition, then, otherwise);

    /// <summary>One where x is missing, else zero.</summary>
    public static Expr IsMissing(Expr x) => Operations.IsMissing.Of(x);

    /// <summary>x rounded to single precision, as Stata stores a <c>float</c>.</summary>
    public static Expr RoundToSingle(Expr x) => Operations.RoundToSingle.Of(x);

    /// <summary>1 / (1 + exp(-x)).</summary>
    public static Expr Logistic(Expr x) => Operations.Logistic.Of(x);

    /// <summary>log(1 + exp(x)), without overflow.</summary>
    public static Expr Softplus(Expr x) => Operations.Softplus.Of(x);

    /// <summary>log(exp(a) + exp(b)), without overflow.</summary>
    public static Expr LogSumExp(Expr a, Expr b) => Operations.LogSumExp.Of(a, b);

    /// <summary>The logarithm of the gamma function, for positive x.</summary>
    public static Expr LogGamma(Expr x) => Operations.LogGamma.Of(x);

    /// <summary>log Γ(x + count) - log Γ(x), accurate however large x is.</summary>
    public static Expr LogRising(Expr x, Expr count) => Function("lnrising", x, count);

    /// <summary>log(1 - exp(x)) for negative x: the log probability of an event's complement.</summary>
    public static Expr Log1MinusExp(Expr x) => Operations.Log1MinusExp.Of(x);

    /// <summary>The standard normal density.</summary>
    public static Expr NormalDensity(Expr z) => Operations.NormalDensity.Of(z);

    /// <summary>The standard normal distribution function.</summary>
    public static Expr NormalCdf(Expr z) => Operations.NormalCdf.Of(z);

    /// <summary>The logarithm of the standard normal distribution function, finite far into its tail.</summary>
    public static Expr LogNormalCdf(Expr z) => Operations.LogNormalCdf.Of(z);

    /// <summary>The standard normal density over its distribution function.</summary>
    public static Expr InverseMills(Expr z) => Operations.InverseMills.Of(z);

    /// <summary>The sum of any number of terms.</summary>
    public static Expr Sum(IEnumerable<Expr> terms) => Join([.. terms], Operations.Add, 0);

    /// <summary>Any function of the text notation, by its name there, such as <c>inrange</c>.</summary>
    public static Expr Function(string name, params ReadOnlySpan<Expr> arguments) =>
        Operations
            .Find(name, arguments.ToArray())
            .Match(Succ: call => call, Fail: error => new MalformedNode(error));
}
