using System.Runtime.CompilerServices;

namespace PureEcon.Selection;

/// <summary>Keeps one tape for as long as its owner lives, so that a sampler compiles once and its record stays a plain value.</summary>
internal static class CompiledFormulas
{
    private static readonly ConditionalWeakTable<object, Tape> Tapes = [];

    public static Tape Of(object owner, Func<Expr[]> formulas) =>
        Tapes.GetValue(owner, _ => Tape.Compile(formulas(), Arithmetic.Model));
}
