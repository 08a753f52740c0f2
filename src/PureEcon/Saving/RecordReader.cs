using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;

namespace PureEcon;

/// <summary>Reads what <see cref="RecordWriter"/> wrote. The declared type decides what a value may be, never the file.</summary>
internal static class RecordReader
{
    private const BindingFlags AnyInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <param name="json">The value.</param>
    /// <param name="declared">The type that it must have.</param>
    /// <param name="path">Where it stands, for errors.</param>
    public static object? Read(JsonElement json, Type declared, string path)
    {
        try
        {
            return json.ValueKind == JsonValueKind.Null
                ? throw new SavingFault($"{path} is null")
                : Value(json, Nullable.GetUnderlyingType(declared) ?? declared, path);
        }
        // JsonElement refuses a value of another kind in these ways, and a record's constructor a value that it cannot hold.
        catch (Exception failure)
            when (failure
                    is InvalidOperationException
                        or FormatException
                        or ArgumentException
                        or TargetInvocationException
            )
        {
            throw new SavingFault($"{path} is not a valid {RecordShape.NameOf(declared)}");
        }
    }

    private static object? Value(JsonElement json, Type type, string path)
    {
        if (type.IsEnum)
            return Enum.GetNames(type).Contains(json.GetString())
                ? Enum.Parse(type, json.GetString()!)
                : throw new FormatException();
        if (type.IsArray)
            return Items(json, type.GetElementType()!, path);
        if (RecordWriter.IsList(type))
            return Collection(Items(json, type.GenericTypeArguments[0], path), type);
        if (type.IsAssignableTo(typeof(ITuple)))
            return Tuple(json, type, path);
        if (type.IsAssignableTo(typeof(Expr)))
            return FormulaJson.Read(json, path) is var formula && type.IsInstanceOfType(formula)
                ? formula
                : throw new FormatException();
        return type == typeof(string) ? json.GetString()
            : type == typeof(bool) ? json.GetBoolean()
            : type == typeof(int) ? json.GetInt32()
            : type == typeof(long) ? json.GetInt64()
            : type == typeof(double) ? Number(json)
            : type == typeof(Matrix)
                ? MatrixOf(((int, int, double[]))Tuple(json, typeof((int, int, double[])), path))
            : type == typeof(ValueLabels)
                ? new ValueLabels(((double, string)[])Items(json, typeof((double, string)), path))
            : type == typeof(Terms) && json.ValueKind == JsonValueKind.String
                ? Terms
                    .Parse(json.GetString()!)
                    .IfFail(error => throw new SavingFault($"in {path}, {error.Message}"))
            : Record(json, type, path);
    }

    public static object Record(JsonElement json, Type declared, string path)
    {
        var type = json.TryGetProperty(RecordWriter.TypeKey, out var name)
            ? TypeOf(name, candidate => RecordShape.Fits(candidate, declared))
            : declared;
        var (shape, given) = (
            RecordShape.Of(type),
            json.EnumerateObject()
                .Where(each => each.Name != RecordWriter.TypeKey)
                .ToDictionary(each => each.Name, each => each.Value)
        );
        object? Take(SavedMember member) =>
            !given.Remove(member.Name, out var value) ? throw new SavingFault($"{path} lacks {member.Name}")
            : value.ValueKind == JsonValueKind.Null && member.AllowsNull ? null
            : Read(value, member.Type, $"{path}.{member.Name}");

        var record = shape.Constructor.Invoke([.. shape.Arguments.Select(Take)]);
        foreach (var (member, property) in shape.Settings.Where(setting => given.ContainsKey(setting.Member.Name)))
            property.SetValue(record, Take(member));
        return given.Count == 0
            ? record
            : throw new SavingFault(
                $"{path} has '{Spelling.Shorten(given.Keys.First())}', which this release does not know"
            );
    }

    private static Type TypeOf(JsonElement name, Func<Type, bool> fits)
    {
        JsonElement[] parts =
            name.ValueKind == JsonValueKind.Array && name.GetArrayLength() > 0
                ? [.. name.EnumerateArray()]
                : [name];
        Type[] arguments = [.. parts.Skip(1).Select(part => TypeOf(part, type => type.IsVisible))];
        return RecordShape
                .Named(parts[0].GetString() ?? "")
                .Where(type => type.GetGenericArguments().Length == arguments.Length)
                .Select(type => arguments.Length == 0 ? type : type.MakeGenericType(arguments))
                .FirstOrDefault(fits)
            ?? throw new SavingFault(
                $"it names '{Spelling.Shorten($"{parts[0]}")}', which this release does not know or allow there"
            );
    }

    private static double Number(JsonElement json) =>
        json.ValueKind == JsonValueKind.Number
            ? json.GetDouble()
            : json.GetString() switch
            {
                "Infinity" => double.PositiveInfinity,
                "-Infinity" => double.NegativeInfinity,
                "." => Missing.Value,
                ['.', var letter] => Missing.Tagged(letter),
                _ => throw new FormatException(),
            };

    private static Array Items(JsonElement json, Type item, string path)
    {
        var items = Array.CreateInstance(item, json.GetArrayLength());
        foreach (var (i, element) in json.EnumerateArray().Index())
            items.SetValue(Read(element, item, Invariant($"{path}[{i}]")), i);
        return items;
    }

    private static object Collection(Array items, Type type) =>
        type.GetGenericTypeDefinition() == typeof(ValueList<>) || items.Length <= 1
            ? Activator.CreateInstance(type, AnyInstance, null, [items], null)!
            : throw new FormatException();

    private static object Tuple(JsonElement json, Type type, string path) =>
        json.GetArrayLength() == type.GenericTypeArguments.Length
            ? Activator.CreateInstance(
                type,
                [.. type.GenericTypeArguments.Select((item, i) => Read(json[i], item, path))]
            )!
            : throw new FormatException();

    private static Matrix MatrixOf((int Rows, int Columns, double[] Values) saved) =>
        Math.Min(saved.Rows, saved.Columns) >= 0
        && (long)saved.Rows * saved.Columns == saved.Values.Length
        && Math.Max(saved.Rows, saved.Columns) <= Math.Max(saved.Values.Length, Design.MaxColumns)
            ? new(saved.Rows, saved.Columns, saved.Values)
            : throw new FormatException();
}
