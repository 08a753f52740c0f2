namespace PureEcon.Choice;

/// <summary>The distribution of the unobserved part of utility, which turns utilities into probabilities.</summary>
internal abstract record ChoiceLaw
{
    /// <summary>Its own functions of the parameters, such as the entries of a covariance matrix.</summary>
    public virtual IEnumerable<Expr> Formulas => [];

    /// <summary>Further integers that it reads in each row.</summary>
    public virtual IEnumerable<Expr> Keys => [];

    /// <summary>The points of a simulated law.</summary>
    public virtual SimulationPoints? Points => null;

    /// <summary>For each dimension, the points as the slots of random coefficients or as the kernel needs them.</summary>
    public virtual double[][] Coordinates() => [];

    /// <summary>Whether its parameters belong to particular alternatives, so that it says nothing of a new one.</summary>
    public virtual bool NamesAlternatives => false;

    /// <summary>The law with whatever keeps its likelihood smooth settled at a point; null if there is nothing to settle.</summary>
    public virtual ChoiceLaw? SettledAt(double[] point) => null;

    public abstract ChoiceKernel Open(UtilityAt at, Jets jets);
}

/// <summary>One thread's means of computing log probabilities at one point. A result lasts until the next call.</summary>
internal abstract class ChoiceKernel(Jets jets)
{
    private int? start;

    protected Jets Jets => jets;

    /// <summary>The log probability of a chooser's responses.</summary>
    public Jet LogProbability(ChoiceRows chooser)
    {
        // Whatever was made before the first call is the kernel's own, and stays.
        jets.Mark = start ??= jets.Mark;
        return OfChooser(chooser);
    }

    /// <summary>Each row's probability of being chosen. The set's responses are overwritten.</summary>
    public virtual void Probabilities(ChoiceRows set, Span<double> probabilities)
    {
        for (var row = 0; row < set.Count; row++)
        {
            set.Suppose(row);
            probabilities[row] = Math.Exp(LogProbability(set).Value);
        }
    }

    protected abstract Jet OfChooser(ChoiceRows chooser);

    /// <summary>Scratch space of at least a length, whose contents mean nothing.</summary>
    protected static Span<T> Room<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
            buffer = new T[2 * length];
        return buffer.AsSpan(0, length);
    }
}

/// <summary>A kernel under which a chooser's occasions are independent.</summary>
internal abstract class OccasionKernel(Jets jets) : ChoiceKernel(jets)
{
    protected abstract Jet OfSet(ChoiceRows set);

    protected sealed override Jet OfChooser(ChoiceRows chooser)
    {
        var sum = Jets.Constant(0);
        var mark = Jets.Mark;
        foreach (var set in chooser)
        {
            if (set.Count > 1)
                sum.Assign(sum + OfSet(set));
            Jets.Mark = mark;
        }
        return sum;
    }
}
