using System.Globalization;

namespace PureEcon.Durations;

/// <summary>
/// The likelihood of groups of records that share a frailty. A group enters only through its failures' log hazards and its
/// total cumulative hazard, so a row of the columns holds those two with their derivatives in the indexes.
/// </summary>
internal sealed class SharedFrailty(Frailty family, IndexSystem system)
{
    // The index that each parameter belongs to. The frailty's log variance is the last of both.
    private readonly int[] owners = [.. system.Indexes.SelectMany((index, i) => index.Units.Select(_ => i))];
    private readonly int indexCount = system.Indexes.Length;

    /// <summary>A formula, its first derivatives, and the lower triangle of its second ones.</summary>
    private int JetLength => 1 + indexCount + Jet.Packed(indexCount, 0);

    /// <summary>The same records with each group's together.</summary>
    public static Fin<Sample> Grouped(Sample sample, string group)
    {
        var (order, starts) = Ordering.Group(sample.Rows, sample.Data[group]).Members();
        var weights = sample.Weights is null ? null : RowSet.Of(order).Gather(sample.Weights);
        var grouped = Sample.Of(
            sample.Data,
            sample.Rows.At(order),
            sample.Data[group],
            starts,
            weights,
            sample.WeightKind,
            sample.Execution
        );
        return weights is not null && grouped.FirstPanelWhereVaries(weights) is { } varying
            ? new InvalidOption(
                nameof(Weights),
                $"The weight changes within {varying}, whose records share a frailty.",
                "Use a weight that is constant within each group."
            )
            : grouped with
            {
                Notes = sample.Notes,
            };
    }

    public Fin<GroupObjective> Objective()
    {
        Expr[] leaves = [.. system.Indexes.Select((_, i) => new SlotNode(i))];
        Expr WithOffset(int i) => leaves[i] + (system.Indexes[i].Equation.Offset ?? 0);
        var (own, end) = (family.Simpler, Spells.EndVariable);
        var at = FamilyEstimator.IndexesOf(
            own,
            WithOffset(0),
            name => WithOffset(Array.FindIndex(system.Indexes, index => index.Equation.Name == name))
        );
        IEnumerable<Expr> WithDerivatives(Expr formula)
        {
            var first = Calculus.Gradient(formula, leaves);
            return
            [
                formula,
                .. first,
                .. first.SelectMany((slope, i) => Calculus.Gradient(slope, leaves[..(i + 1)])),
            ];
        }
        Expr[] regressors = [.. system.Indexes.SelectMany(RegressorsOf)];
        Expr IndexOf(int i) =>
            Expr.Sum(
                Enumerable
                    .Range(system.Starts[i], system.Indexes[i].Size)
                    .Select(p => Expr.Parameter(Invariant($"{p}")) * regressors[p])
            );
        var columns = Expr.Replace(
            [
                .. WithDerivatives(own.FailureTerm(end, at)),
                .. WithDerivatives(own.CumulativeHazard(end, at) - own.HazardBefore(own.Entry ?? 0, at)),
                .. regressors,
                own.Failure ?? 1,
            ],
            leaves.Index().ToDictionary(leaf => leaf.Item, leaf => IndexOf(leaf.Index))
        );
        return from bound in new Binder(system.Sample.Data).Bind(columns, Arithmetic.Model, withParameters: true)
            select new GroupObjective(
                system.Sample,
                bound,
                system.Units,
                (point, order) => () => Term(point, order)
            )
            {
                ParametersAt = point => name => point[int.Parse(name, CultureInfo.InvariantCulture)],
            };
    }

    /// <summary>An index's columns in the order of its working parameters, measured from their origins.</summary>
    private static IEnumerable<Expr> RegressorsOf(LinearIndex index) =>
        index
            .Shape.Columns.OrderBy(column => column.Atoms.Count > 0)
            .Select((column, j) => column.Formula - index.Origins[j]);

    private GroupTerm Term(double[] point, Order order)
    {
        var (jets, length) = (new Jets(point.Length, order), JetLength);
        return (rows, first, count) =>
        {
            jets.Mark = 0;
            var (logHazards, hazard, logVariance) = (jets.Constant(0), jets.Constant(0), jets.Constant(point[^1]));
            if (order != Order.Value)
                logVariance.Gradient[^1] = 1;
            var failures = 0;
            for (var row = first; row < first + count; row++)
            {
                var values = rows.Row(row);
                var regressors = values.Slice(2 * length, point.Length);
                if (values[2 * length + point.Length] != 0)
                {
                    Add(logHazards, values, regressors);
                    failures++;
                }
                Add(hazard, values[length..], regressors);
            }
            return logHazards + FrailtyMoments.LogMoment(family.Law, failures, hazard, logVariance);
        };
    }

    /// <summary>The chain rule from the indexes to the parameters.</summary>
    private void Add(Jet sum, ReadOnlySpan<double> inIndexes, ReadOnlySpan<double> regressors)
    {
        sum.Value += inIndexes[0];
        var gradient = sum.Gradient;
        var hessian = sum.Hessian;
        for (int p = 0, entry = 0; p < gradient.Length; p++)
        {
            gradient[p] += inIndexes[1 + owners[p]] * regressors[p];
            var second = inIndexes[(1 + indexCount + Jet.Packed(owners[p], 0))..];
            for (var q = 0; q <= p && entry < hessian.Length; q++)
                hessian[entry++] += second[owners[q]] * regressors[p] * regressors[q];
        }
    }
}
