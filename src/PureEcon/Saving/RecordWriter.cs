using System.Collections;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace PureEcon;

/// <summary>Turns the library's records into JSON. <see cref="RecordReader"/> is its inverse.</summary>
internal static class RecordWriter
{
    public const string TypeKey = "$type";

    /// <param name="value">The value.</param>
    /// <param name="declared">The type that the reader will expect. Any other is named in the JSON.</param>
    /// <param name="depth">How many more levels may be nested.</param>
    public static JsonNode? Write(object? value, Type declared, int depth)
    {
        if (depth == 0)
            throw new SavingFault("it is nested too deeply");
        JsonArray List(IEnumerable items, Type item) =>
            [.. items.Cast<object?>().Select(each => Write(each, item, depth - 1))];
        return value switch
        {
            null => null,
            string text => text,
            bool flag => flag,
            int number => number,
            long number => number,
            double number => double.IsFinite(number) ? number
            : double.IsNaN(number) ? Missing.Spell(number)
            : number > 0 ? "Infinity"
            : "-Infinity",
            Enum choice => Enum.IsDefined(choice.GetType(), choice)
                ? $"{choice}"
                : throw new SavingFault($"{choice} is no {choice.GetType().Name}"),
            Expr formula => FormulaJson.Write(formula, depth - 1),
            Terms terms when Terms.Parse($"{terms}").Exists(parsed => parsed == terms) => $"{terms}",
            Matrix matrix => List(
                new object[]
                {
                    matrix.Rows,
                    matrix.Columns,
                    Enumerable.Range(0, matrix.Rows).SelectMany(row => matrix.Row(row).ToArray()).ToArray(),
                },
                typeof(object)
            ),
            ValueLabels labels => List(labels.Entries, typeof((double, string))),
            ITuple tuple => new JsonArray([
                .. value.GetType().GenericTypeArguments.Select((item, i) => Write(tuple[i], item, depth - 1)),
            ]),
            Array items => List(items, items.GetType().GetElementType()!),
            IEnumerable items when IsList(value.GetType()) => List(items, value.GetType().GenericTypeArguments[0]),
            _ => Record(value, declared, depth),
        };
    }

    /// <summary>An <c>Option</c> is a list of at most one.</summary>
    public static bool IsList(Type type) =>
        type.IsGenericType
        && type.GetGenericTypeDefinition() is var open
        && (open == typeof(ValueList<>) || open == typeof(Option<>));

    public static JsonObject Record(object value, Type declared, int depth)
    {
        var (type, json) = (value.GetType(), new JsonObject());
        var shape = RecordShape.Of(type);
        if (type != (Nullable.GetUnderlyingType(declared) ?? declared))
            json[TypeKey] = TypeName(type);
        foreach (var member in shape.Arguments.Concat(shape.Settings.Select(setting => setting.Member)))
            json[member.Name] = Write(member.Get(value), member.Type, depth - 1);
        return json;
    }

    /// <summary>A generic type is a list of its name and its arguments.</summary>
    private static JsonNode TypeName(Type type) =>
        type.Assembly != typeof(Model).Assembly
            ? throw new SavingFault(
                $"it gives a {RecordShape.NameOf(type)}, which is none of the library's results"
            )
        : type.IsGenericType
            ? new JsonArray([RecordShape.NameOf(type), .. type.GenericTypeArguments.Select(TypeName)])
        : RecordShape.NameOf(type);
}
