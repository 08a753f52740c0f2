using System.Reflection;

namespace PureEcon;

internal static class RecordBridge
{
    public static Fin<Dataset> ToDataset<T>(IEnumerable<T> records)
    {
        T[] rows = [.. records];
        PropertyInfo[] properties =
        [
            .. typeof(T)
                .GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .Where(property => property.CanRead && property.GetIndexParameters().Length == 0),
        ];
        if (properties.Length == 0)
            return new InvalidOption(
                typeof(T).Name,
                $"The type {typeof(T).Name} has no public properties to make columns of.",
                "Select the values into a record or an anonymous type."
            );
        return TypedValues.ToDataset(
            properties.Select(property =>
                TypedValues.ToColumn(
                    property.Name,
                    property.PropertyType,
                    rows.Select(row => row is null ? null : property.GetValue(row))
                )
            )
        );
    }
}
