using System.Buffers.Binary;
using System.Text;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO.Esri.Dbf;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using NetTopologySuite.IO.Esri.Shp;

namespace PureEcon.Spatial;

/// <summary>The contents of an ESRI shapefile of polygons or points.</summary>
/// <param name="Units">A row for each shape: its number <c>_ID</c>, from one, its centre <c>_CX</c> and <c>_CY</c>, and its attributes.</param>
/// <param name="Boundaries">The outlines, under those numbers.</param>
public sealed record Shapefile(Dataset Units, Boundaries Boundaries)
{
    private const int HeaderBytes = 100;
    private const string Remedy = "Get a fresh copy of the .shp and .dbf files.";

    /// <summary>Reads a <c>.shp</c> file with the <c>.dbf</c> beside it. Text is in the encoding of the <c>.cpg</c>, or else UTF-8 or Windows-1252.</summary>
    public static Fin<Shapefile> Read(string path) =>
        from shapes in DataFile.Read(
            path,
            stream => DataFile.FromLibrary("a shapefile", () => Fin<Ring[][]>.Succ(ReadShapes(stream)))
        )
        from encoding in File.Exists(Beside(path, ".cpg"))
            ? DataFile.Read(Beside(path, ".cpg"), ReadEncoding)
            : Option<Encoding>.None
        from table in DataFile.Read(
            Beside(path, ".dbf"),
            stream => DataFile.FromLibrary("a dBASE table", () => ReadTable(stream, encoding, shapes))
        )
        select table;

    /// <summary>Files from Windows mix the cases of their extensions.</summary>
    private static string Beside(string path, string extension) =>
        Path.ChangeExtension(path, extension.ToUpperInvariant()) is var upper && File.Exists(upper)
            ? upper
            : Path.ChangeExtension(path, extension);

    private static Ring[][] ReadShapes(Stream stream)
    {
        CheckRecords(stream);
        // Real boundaries often touch or cross themselves, which does no harm here.
        using var reader = Shp.OpenRead(
            stream,
            new ShapefileReaderOptions { GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes }
        );
        var shapes = new List<Ring[]>();
        while (reader.Read())
            shapes.Add([
                .. Lines(reader.Geometry)
                    .Where(line => line.Length > 0)
                    .Select(line => new Ring(shapes.Count + 1, [.. line.Select(point => (point.X, point.Y))])),
            ]);
        return shapes
            .SelectMany(rings => rings)
            .SelectMany(ring => ring.Points)
            .All(point => double.IsFinite(point.X + point.Y))
            ? [.. shapes]
            : throw new DataFile.Fault("a coordinate is not a number", Remedy);
    }

    /// <summary>The library reads as far as the header claims, and allocates whatever a record claims to hold.</summary>
    private static void CheckRecords(Stream stream)
    {
        const int FileCode = 9994;
        using var reader = new BinaryReader(stream, Encoding.Latin1, leaveOpen: true);
        long BigEndianAt(long position)
        {
            stream.Position = position;
            return BinaryPrimitives.ReverseEndianness(reader.ReadUInt32());
        }
        if (stream.Length < HeaderBytes || BigEndianAt(0) != FileCode)
            throw new DataFile.Fault("it is not a shapefile", "Name the .shp file, after unpacking any archive.");
        var (next, end) = ((long)HeaderBytes, 2 * BigEndianAt(24));
        while (end <= stream.Length && next + 8 <= end)
        {
            var length = 2 * BigEndianAt(next + 4);
            if (next + 8 + length > end || !Fits(reader, length))
                break;
            next += 8 + length;
        }
        stream.Position = next == end ? 0 : throw new DataFile.Fault("it is cut short or damaged", Remedy);
    }

    /// <summary>After its type and its box, a line or polygon counts its parts and points, and says where each part starts.</summary>
    private static bool Fits(BinaryReader record, long length)
    {
        const int Line = 3,
            Polygon = 5,
            SeveralPoints = 8,
            BoxBytes = 32;
        var type = record.ReadUInt32() % 10;
        if (type is not (Line or Polygon or SeveralPoints))
            return true;
        record.BaseStream.Position += BoxBytes;
        var (parts, points) = (type == SeveralPoints ? 0 : record.ReadUInt32(), record.ReadUInt32());
        var fits = 4L * parts + 16L * points <= length;
        for (var part = 0; fits && part < parts; part++)
            fits = record.ReadUInt32() <= points;
        return fits;
    }

    /// <summary>The library reads as many records as the header claims, even past the end of the file.</summary>
    private static void CheckTable(Stream stream, int shapes)
    {
        using var header = new BinaryReader(stream, Encoding.Latin1, leaveOpen: true);
        stream.Position = 4;
        var (records, start, size) = (header.ReadUInt32(), header.ReadUInt16(), header.ReadUInt16());
        if (records != shapes)
            throw new DataFile.Fault(Invariant($"it has {records} records for {shapes} shapes"), Remedy);
        stream.Position =
            start + (long)records * size <= stream.Length
                ? 0
                : throw new DataFile.Fault("it is cut short or damaged", Remedy);
    }

    private static IEnumerable<Coordinate[]> Lines(Geometry? shape) =>
        shape switch
        {
            null => [],
            Polygon polygon => polygon.Holes.Prepend(polygon.Shell).Select(ring => ring.Coordinates),
            GeometryCollection parts => parts.Geometries.SelectMany(Lines),
            Point point => [point.Coordinates],
            _ => throw new DataFile.Fault(
                "it holds lines, which have no inside",
                "Use a file of polygons or points."
            ),
        };

    private static Fin<Option<Encoding>> ReadEncoding(Stream stream)
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        var name = reader.ReadToEnd().Trim().ToUpperInvariant().Replace("ANSI ", "", StringComparison.Ordinal);
        var pages = CodePagesEncodingProvider.Instance;
        return name switch
        {
            "" => Option<Encoding>.None,
            "UTF-8" or "UTF8" or "65001" => Encoding.UTF8,
            "88591" or "8859-1" or "ISO-8859-1" or "ISO 88591" or "LATIN1" => Encoding.Latin1,
            _ => (Option<Encoding>)(
                (ushort.TryParse(name, out var page) ? pages.GetEncoding(page) : pages.GetEncoding(name))
                ?? throw new DataFile.Fault(
                    $"it names the unknown encoding '{Spelling.Shorten(name)}'",
                    "Correct the name, or remove the file."
                )
            ),
        };
    }

    private static Fin<Shapefile> ReadTable(Stream stream, Option<Encoding> encoding, Ring[][] shapes)
    {
        CheckTable(stream, shapes.Length);
        // Latin-1 keeps every byte, so that text of no stated encoding can be judged afterwards.
        using var reader = new DbfReader(stream, encoding.IfNone(Encoding.Latin1));
        string Decoded(string text) => encoding.IsSome ? text : DataFile.Decode(Encoding.Latin1.GetBytes(text));
        var (records, count) = (new List<(int Shape, object?[] Values)>(), 0);
        for (; reader.Read(out var isDeleted); count++)
            if (!isDeleted)
                records.Add(
                    (
                        count,
                        [
                            .. reader.Fields.Select(field =>
                                field.IsNull ? null
                                : field.Value is string text ? Decoded(text)
                                : field.Value
                            ),
                        ]
                    )
                );
        var centres = records.ConvertAll(record =>
            shapes[record.Shape] is { Length: > 0 } rings
                ? Ring.Centroid(rings)
                : (X: Missing.Value, Y: Missing.Value)
        );
        (string Name, Type Type, IEnumerable<object?> Values)[] columns =
        [
            ("_ID", typeof(int), records.Select(record => (object?)(record.Shape + 1))),
            ("_CX", typeof(double), centres.Select(centre => (object?)centre.X)),
            ("_CY", typeof(double), centres.Select(centre => (object?)centre.Y)),
            .. from field in reader.Fields.Index()
            let values = records.Select(record => record.Values[field.Index])
            select (
                Decoded(field.Item.Name),
                values.OfType<object>().FirstOrDefault()?.GetType() ?? typeof(double),
                values
            ),
        ];
        return TypedValues
            .ToDataset(columns.Select(column => TypedValues.ToColumn(column.Name, column.Type, column.Values)))
            .Map(units => new Shapefile(units, new([.. records.SelectMany(record => shapes[record.Shape])])));
    }
}
