namespace PureEcon;

/// <summary>One thread's store of <see cref="Jet"/>s in some variables. Releasing to a mark reuses the space after it.</summary>
internal sealed class Jets(int variables, Order order)
{
    private double[] storage = [];

    /// <summary>The length of a gradient; zero if only values are wanted.</summary>
    public int GradientLength { get; } = order == Order.Value ? 0 : variables;

    public int Length { get; } =
        order switch
        {
            Order.Value => 1,
            Order.Gradient => 1 + variables,
            _ => 1 + variables + Jet.Packed(variables, 0),
        };

    public Order Order => order;

    public int Mark { get; set; }

    public Span<double> At(int start) => storage.AsSpan(start, Length);

    public Jet Constant(double value)
    {
        if (Mark + Length > storage.Length)
            Array.Resize(ref storage, 2 * (Mark + Length));
        var jet = new Jet(this, Mark);
        Mark += Length;
        jet.Entries.Clear();
        jet.Value = value;
        return jet;
    }
}

/// <summary>
/// A number with its exact first and second derivatives. It serves where the shape of a formula differs from group to
/// group, as a choice set's does, so that no one <c>Expr</c> could be compiled. The Hessian is a packed lower triangle.
/// </summary>
internal readonly struct Jet(Jets store, int start)
{
    public Jets Store => store;

    public Span<double> Entries => store.At(start);

    public ref double Value => ref Entries[0];

    public Span<double> Gradient => Entries.Slice(1, store.GradientLength);

    public Span<double> Hessian => Entries[(1 + store.GradientLength)..];

    /// <summary>The place of an entry in a packed symmetric matrix.</summary>
    public static int Packed(int i, int j) => i >= j ? i * (i + 1) / 2 + j : j * (j + 1) / 2 + i;

    public static Jet operator +(Jet a, Jet b) => Linear(a.Value + b.Value, a, 1, b, 1);

    public static Jet operator -(Jet a, Jet b) => Linear(a.Value - b.Value, a, 1, b, -1);

    public static Jet operator +(Jet a, double b) => a.Map(a.Value + b, 1, 0);

    public static Jet operator *(double a, Jet b) => b.Map(a * b.Value, a, 0);

    public static Jet operator *(Jet a, Jet b)
    {
        var product = Linear(a.Value * b.Value, a, b.Value, b, a.Value);
        product.AddOuter(a.Gradient, b.Gradient, 1);
        product.AddOuter(b.Gradient, a.Gradient, 1);
        return product;
    }

    public static Jet operator /(Jet a, Jet b) => a * b.Reciprocal();

    /// <summary>log(exp(a) + exp(b)), without overflow.</summary>
    public static Jet LogSumExp(Jet a, Jet b)
    {
        var (high, low) = a.Value >= b.Value ? (a, b) : (b, a);
        var ratio = Math.Exp(low.Value - high.Value);
        var share = ratio / (1 + ratio);
        var sum = Linear(high.Value + Special.Log1p(ratio), high, 1 - share, low, share);
        if (a.Store.Order != Order.Hessian)
            return sum;
        var mark = a.Store.Mark;
        var gap = (a - b).Gradient;
        sum.AddOuter(gap, gap, share * (1 - share));
        a.Store.Mark = mark;
        return sum;
    }

    /// <summary>A function of this, given its value and its two derivatives here.</summary>
    public Jet Map(double value, double slope, double curvature)
    {
        var mapped = store.Constant(0);
        Sums.AddScaled(mapped.Entries, Entries, slope);
        mapped.AddOuter(Gradient, Gradient, curvature);
        mapped.Value = value;
        return mapped;
    }

    public Jet Log() => Map(Math.Log(Value), 1 / Value, -1 / (Value * Value));

    public Jet Reciprocal() => Map(1 / Value, -1 / (Value * Value), 2 / (Value * Value * Value));

    public Jet Sqrt() => Map(Math.Sqrt(Value), 0.5 / Math.Sqrt(Value), -0.25 / (Math.Sqrt(Value) * Value));

    /// <summary>Takes this as a function of its own variables, and puts jets of other variables in their place.</summary>
    public Jet Compose(ReadOnlySpan<Jet> arguments)
    {
        var outer = arguments[0].Store;
        var (composed, mixed) = (outer.Constant(0), outer.Constant(0));
        for (var i = 0; i < Gradient.Length; i++)
        {
            Sums.AddScaled(composed.Entries, arguments[i].Entries, Gradient[i]);
            if (store.Order != Order.Hessian)
                continue;
            mixed.Gradient.Clear();
            for (var j = 0; j < arguments.Length; j++)
                Sums.AddScaled(mixed.Gradient, arguments[j].Gradient, Hessian[Packed(i, j)]);
            composed.AddOuter(arguments[i].Gradient, mixed.Gradient, 1);
        }
        composed.Value = Value;
        return composed;
    }

    /// <summary>Adds a multiple of a product in place.</summary>
    public void AddProduct(Jet a, Jet b, double factor)
    {
        var value = Value + factor * a.Value * b.Value;
        Sums.AddScaled(Entries, a.Entries, factor * b.Value);
        Sums.AddScaled(Entries, b.Entries, factor * a.Value);
        AddOuter(a.Gradient, b.Gradient, factor);
        AddOuter(b.Gradient, a.Gradient, factor);
        Value = value;
    }

    /// <summary>This as an objective's value and derivatives at a point.</summary>
    public Evaluation ToEvaluation(double[] point)
    {
        var hessian = Hessian.ToArray();
        return new(
            point,
            Value,
            Gradient.ToArray(),
            store.Order == Order.Hessian
                ? Matrix.Create(point.Length, point.Length, (i, j) => hessian[Packed(i, j)])
                : null
        );
    }

    /// <summary>Overwrites this jet, which lets a loop keep its result and release the rest.</summary>
    public void Assign(Jet other) => other.Entries.CopyTo(Entries);

    private static Jet Linear(double value, Jet a, double timesA, Jet b, double timesB)
    {
        var sum = a.Store.Constant(0);
        Sums.AddScaled(sum.Entries, a.Entries, timesA);
        Sums.AddScaled(sum.Entries, b.Entries, timesB);
        sum.Value = value;
        return sum;
    }

    /// <summary>Adds the lower triangle of <c>factor · left right'</c>.</summary>
    private void AddOuter(ReadOnlySpan<double> left, ReadOnlySpan<double> right, double factor)
    {
        if (store.Order != Order.Hessian || factor == 0)
            return;
        var hessian = Hessian;
        for (var (i, row) = (0, 0); i < left.Length; row += ++i)
        {
            var scaled = factor * left[i];
            for (var j = 0; scaled != 0 && j <= i; j++)
                hessian[row + j] += scaled * right[j];
        }
    }
}
