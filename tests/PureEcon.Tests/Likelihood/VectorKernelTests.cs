using static PureEcon.Tests.Support;

namespace PureEcon.Tests;

public class VectorKernelTests
{
    private static readonly Dataset Reference = Dataset.Read(Fixture("kernel-values.csv")).Succeeds();

    private static readonly double[] Awkward =
    [
        .. new[]
        {
            0,
            5e-324,
            1e-300,
            0.3,
            0.5,
            0.97,
            1,
            2,
            9,
            37,
            41,
            700,
            800,
            1e30,
            1e200,
            double.PositiveInfinity,
        }.SelectMany(x => new[] { x, -x }),
        Missing.Value,
        Missing.Tagged('a'),
        Missing.Tagged('b'),
    ];

    public static TheoryData<string> Functions =>
        [.. Enumerable.Range(0, Reference.RowCount).Select(Reference.Columns[0].Display).Distinct()];

    [Theory]
    [MemberData(nameof(Functions))]
    public void A_kernel_holds_fifteen_digits(string name)
    {
        int[] rows =
        [
            .. Enumerable.Range(0, Reference.RowCount).Where(row => Reference.Columns[0].Display(row) == name),
        ];
        var values = Run(Named(name).FastKernel, [.. rows.Select(row => Reference.Columns[1][row])]);
        Assert.All(rows.Index(), each => Close(Reference.Columns[2][each.Item], values[each.Index], 1e-15));
    }

    [Theory]
    [MemberData(nameof(Functions))]
    public void A_kernel_has_the_limits_of_its_function_and_ignores_its_neighbours(string name)
    {
        var operation = Named(name);
        var (fast, exact) = (Run(operation.FastKernel, Awkward), Run(operation.Kernel, Awkward));
        Assert.Equal(fast, Awkward.Select(x => Run(operation.FastKernel, [x])[0]));
        Assert.All(fast.Index(), each => Agree(exact[each.Index], each.Item));
    }

    [Fact]
    public void Operations_on_pairs_agree_with_scalar_code_on_every_kind_of_number()
    {
        double[] left = [.. Awkward.SelectMany(x => Awkward.Select(_ => x))];
        double[] right = [.. Awkward.SelectMany(_ => Awkward)];
        void Holds(Operation operation, Func<double, double, bool> expected) =>
            Assert.Equal(
                left.Select((a, i) => expected(a, right[i]) ? 1.0 : 0),
                Run(operation.Kernel, left, right)
            );
        Holds(Operations.Less, (a, b) => Missing.SortKey(a) < Missing.SortKey(b));
        Holds(Operations.GreaterOrEqual, (a, b) => Missing.SortKey(a) >= Missing.SortKey(b));
        Holds(Operations.Equal, (a, b) => Missing.SortKey(a) == Missing.SortKey(b));
        Holds(Operations.And, (a, b) => a != 0 && b != 0);
        Holds(Operations.Or, (a, b) => a != 0 || b != 0);
        Assert.All(
            Run(Operations.LogSumExp.FastKernel, left, right).Index(),
            each => Agree(Special.LogSumExp(left[each.Index], right[each.Index]), each.Item)
        );
    }

    private static void Agree(double expected, double actual) =>
        Assert.True(
            expected.Equals(actual) || Math.Abs(actual - expected) <= 1e-12 * Math.Abs(expected) + 1e-320,
            $"{actual:R} is not {expected:R}"
        );

    private static Operation Named(string name) =>
        Operations.Defined.First(each => each.Name == name && each.Arity == 1);

    private static double[] Run(Kernel kernel, double[] a, double[] b = null)
    {
        var result = new double[a.Length];
        kernel(a, b ?? a, b ?? a, result);
        return result;
    }
}
