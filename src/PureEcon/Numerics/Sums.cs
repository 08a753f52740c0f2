using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace PureEcon;

/// <summary>Vector sums in a fixed order, whatever the alignment of the memory or the processor.</summary>
internal static class Sums
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(ReadOnlySpan<double> values)
    {
        var lanes = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var partial = Vector256<double>.Zero;
        foreach (var lane in lanes)
            partial += lane;
        var sum = Across(partial);
        for (var i = lanes.Length * 4; i < values.Length; i++)
            sum += values[i];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var leftLanes = MemoryMarshal.Cast<double, Vector256<double>>(left);
        var rightLanes = MemoryMarshal.Cast<double, Vector256<double>>(right[..left.Length]);
        var partial = Vector256<double>.Zero;
        for (var i = 0; i < leftLanes.Length; i++)
            partial = Vector256.FusedMultiplyAdd(leftLanes[i], rightLanes[i], partial);
        var sum = Across(partial);
        for (var i = leftLanes.Length * 4; i < left.Length; i++)
            sum = Math.FusedMultiplyAdd(left[i], right[i], sum);
        return sum;
    }

    /// <summary><c>target += factor * source</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, ReadOnlySpan<double> source, double factor)
    {
        var targetLanes = MemoryMarshal.Cast<double, Vector256<double>>(target);
        var sourceLanes = MemoryMarshal.Cast<double, Vector256<double>>(source[..target.Length]);
        var scale = Vector256.Create(factor);
        for (var i = 0; i < targetLanes.Length; i++)
            targetLanes[i] = Vector256.FusedMultiplyAdd(sourceLanes[i], scale, targetLanes[i]);
        for (var i = targetLanes.Length * 4; i < target.Length; i++)
            target[i] = Math.FusedMultiplyAdd(source[i], factor, target[i]);
    }

    /// <summary><c>target += weights * source</c>, but for a weight of zero, whose value need not be a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddWeighted(Span<double> target, ReadOnlySpan<double> source, ReadOnlySpan<double> weights)
    {
        var targetLanes = MemoryMarshal.Cast<double, Vector256<double>>(target);
        var sourceLanes = MemoryMarshal.Cast<double, Vector256<double>>(source[..target.Length]);
        var weightLanes = MemoryMarshal.Cast<double, Vector256<double>>(weights[..target.Length]);
        for (var i = 0; i < targetLanes.Length; i++)
            targetLanes[i] +=
                (weightLanes[i] * sourceLanes[i]) & Vector256.GreaterThan(weightLanes[i], Vector256<double>.Zero);
        for (var i = targetLanes.Length * 4; i < target.Length; i++)
            target[i] += weights[i] > 0 ? weights[i] * source[i] : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Across(Vector256<double> lanes)
    {
        var halves = lanes.GetLower() + lanes.GetUpper();
        return halves[0] + halves[1];
    }
}
