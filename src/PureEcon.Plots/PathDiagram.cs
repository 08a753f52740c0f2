using System.Numerics;
using PureEcon.Structural;

namespace PureEcon.Plots;

/// <summary>
/// Structural equations from left to right: boxes for observed variables, ovals for latent ones, arrows for paths and
/// dashed arcs for covariances, each with its estimate. Means and variances are left out.
/// </summary>
public sealed record PathDiagram : IStep<LinearStructuralFit, Chart>
{
    private const float ColumnWidth = 210;
    private const float RowHeight = 96;
    private const float HalfWidth = 44;
    private const float HalfHeight = 18;
    private const int Segments = 120;

    private static readonly ChartPoint Break = new(double.NaN, double.NaN);

    /// <summary>Whether the numbers are those of <see cref="StandardizedPaths"/>.</summary>
    public bool Standardized { get; init; }

    /// <inheritdoc/>
    public Fin<Chart> Run(LinearStructuralFit input, Execution? execution = null) =>
        Standardized
            ? new StandardizedPaths().Run(input).Map(estimates => Draw(input.Layout, estimates))
            : Draw(input.Layout, input.Coefficients.Concat(input.Derived.AsEnumerable().SelectMany(held => held)));

    private static Chart Draw(PathLayout layout, IEnumerable<Estimate> estimates)
    {
        var values = estimates.ToDictionary(each => (each.Equation, each.Term), each => each.Value);
        var centres = Place(layout);
        bool Covers(int variable, Vector2 point) =>
            Vector2.Abs(point - centres[variable]) / new Vector2(HalfWidth + 2, HalfHeight + 2) is var offset
            && (layout.IsLatent(variable) ? offset.Length() : Math.Max(offset.X, offset.Y)) < 1;
        var links = (
            from cell in layout.Cells
            where cell.Kind is ArrowKind.Path or ArrowKind.Covariance && cell.Fixed != 0
            let isReturned = layout.Paths.Any(path => path.From == cell.To && path.To == cell.From)
            let curve = Curve(centres[cell.From], centres[cell.To], cell.IsDirected, isReturned)
            select (
                Cell: cell,
                Points: curve.Where(point => !Covers(cell.From, point) && !Covers(cell.To, point)).ToArray()
            )
        ).ToArray();
        Vector2[][] solid =
        [
            .. centres.Select(node => Outline(node.Value, layout.IsLatent(node.Key))),
            .. links
                .Where(link => link.Cell.IsDirected)
                .SelectMany(link => new[] { link.Points, Head(link.Points) }),
        ];
        Vector2[][] dashed = [.. links.Where(link => !link.Cell.IsDirected).Select(link => link.Points)];
        var all = solid.Concat(dashed).SelectMany(line => line).ToArray();
        var (low, high) = (
            all.Aggregate(Vector2.Min) - new Vector2(30),
            all.Aggregate(Vector2.Max) + new Vector2(30)
        );
        return new(
            new("") { Range = (low.X, high.X) },
            new("") { Range = (low.Y, high.Y) },
            [Lines(solid), Lines(dashed)]
        )
        {
            Width = (int)Math.Clamp(high.X - low.X, 200, 3000),
            Height = (int)Math.Clamp(high.Y - low.Y, 200, 3000),
            Captions =
            [
                .. centres.Select(node => (PointOf(node.Value), layout.Names[node.Key])),
                .. from link in links
                let label = layout.LabelOf(link.Cell)
                select (
                    PointOf(link.Points[link.Points.Length / 2]),
                    Invariant($"{values[(label.Equation, label.Term)]:G3}").Replace('-', Typefaces.Minus)
                ),
            ],
        };
    }

    /// <summary>A variable's column is the longest route to it, feedback aside. Within a column, variables follow their sources.</summary>
    private static Dictionary<int, Vector2> Place(PathLayout layout)
    {
        var sources = layout
            .Paths.Where(path => !layout.Descendants(path.To).Contains(path.From) && path.Fixed != 0)
            .ToLookup(path => path.To, path => path.From);
        var (columns, centres) = (new Dictionary<int, int>(), new Dictionary<int, Vector2>());
        int ColumnOf(int variable) =>
            columns.TryGetValue(variable, out var known)
                ? known
                : columns[variable] = sources[variable]
                    .Select(source => ColumnOf(source) + 1)
                    .DefaultIfEmpty(0)
                    .Max();
        foreach (var column in Enumerable.Range(1, layout.Size - 1).GroupBy(ColumnOf).OrderBy(column => column.Key))
        {
            int[] ordered =
            [
                .. column.OrderByDescending(variable =>
                    sources[variable].Select(source => centres[source].Y).DefaultIfEmpty(0).Average()
                ),
            ];
            foreach (var (row, variable) in ordered.Index())
                centres[variable] = new(column.Key * ColumnWidth, ((ordered.Length - 1) / 2f - row) * RowHeight);
        }
        return centres;
    }

    /// <summary>Only a lone path to the next column is straight. The others bend, to pass what lies between their ends.</summary>
    private static IEnumerable<Vector2> Curve(Vector2 from, Vector2 to, bool isPath, bool isReturned)
    {
        var along = to - from;
        var (middle, side) = ((from + to) / 2, Vector2.Normalize(new(-along.Y, along.X)));
        var outwards = Vector2.Dot(side, new(middle.X == 0 ? -1 : 0.01f, middle.Y)) < 0 ? -1 : 1;
        var bend =
            !isPath ? outwards * (along.X == 0 ? 170 : 60)
            : isReturned ? 45
            : along.X == ColumnWidth ? 0
            : outwards * 80;
        var control = middle + bend * side;
        return Enumerable
            .Range(0, Segments + 1)
            .Select(step => (float)step / Segments)
            .Select(share =>
                Vector2.Lerp(Vector2.Lerp(from, control, share), Vector2.Lerp(control, to, share), share)
            );
    }

    private static Vector2[] Head(Vector2[] line)
    {
        var back = 9 * Vector2.Normalize(line[^2] - line[^1]);
        var side = 0.45f * new Vector2(-back.Y, back.X);
        return [line[^1] + back + side, line[^1], line[^1] + back - side];
    }

    private static Vector2[] Outline(Vector2 centre, bool isOval)
    {
        IEnumerable<Vector2> unit = isOval
            ? Enumerable
                .Range(0, Segments + 1)
                .Select(step => MathF.Tau * step / Segments)
                .Select(angle => new Vector2(MathF.Cos(angle), MathF.Sin(angle)))
            : [new(-1, -1), new(-1, 1), new(1, 1), new(1, -1), new(-1, -1)];
        return [.. unit.Select(point => centre + point * new Vector2(HalfWidth, HalfHeight))];
    }

    private static ChartPoint PointOf(Vector2 point) => new(point.X, point.Y);

    private static Series Lines(Vector2[][] lines) =>
        new("", Mark.Line, [.. lines.SelectMany(line => line.Select(PointOf).Append(Break))]);
}
