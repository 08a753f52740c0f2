using System.Diagnostics.CodeAnalysis;

namespace PureEcon;

/// <summary>The few ways in which the library builds and takes apart <see cref="Fin{A}"/>.</summary>
internal static class Check
{
    public static Fin<Unit> Passed { get; } = Unit.Default;

    public static Fin<Unit> That(bool condition, Func<Error> otherwise) => condition ? Passed : otherwise();

    /// <summary>Maps every item, stopping at the first failure.</summary>
    public static Fin<TOut[]> Each<TIn, TOut>(this IEnumerable<TIn> items, Func<TIn, Fin<TOut>> map)
    {
        var results = new List<TOut>();
        foreach (var item in items)
        {
            if (map(item).Failed(out var result, out var error))
                return error;
            results.Add(result);
        }
        return results.ToArray();
    }

    /// <summary>For loops, where a query expression cannot return early.</summary>
    public static bool Failed<T>(
        this Fin<T> result,
        [MaybeNullWhen(true)] out T value,
        [NotNullWhen(true)] out Error? error
    )
    {
        value = result.IsSucc ? (T)result : default;
        error = result.IsSucc ? null : (Error)result;
        return !result.IsSucc;
    }
}
