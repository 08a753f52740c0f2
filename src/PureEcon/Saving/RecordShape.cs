using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace PureEcon;

/// <summary>One saved value of a record.</summary>
/// <param name="Name">Its key in the JSON.</param>
/// <param name="Type">The type that it is read as.</param>
/// <param name="Get">Takes it from a record.</param>
/// <param name="AllowsNull">Whether its declaration allows null.</param>
internal sealed record SavedMember(string Name, Type Type, Func<object, object?> Get, bool AllowsNull);

/// <summary>
/// How a record is saved: as its constructor's arguments, and then its settable properties. A property that a file lacks
/// keeps its default, which is how old files open after a record has gained an option.
/// </summary>
internal sealed record RecordShape(
    ConstructorInfo Constructor,
    SavedMember[] Arguments,
    (SavedMember Member, PropertyInfo Property)[] Settings
)
{
    private const BindingFlags Own =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<Type, RecordShape> Shapes = [];

    /// <summary>The only types that a file can name: the library's own, and of those only the one that fits where it stands.</summary>
    private static readonly ILookup<string, Type> Known = typeof(Model)
        .Assembly.GetTypes()
        .Where(type =>
            type.Namespace?.StartsWith(nameof(PureEcon), StringComparison.Ordinal) == true
            && !type.IsDefined(typeof(CompilerGeneratedAttribute))
        )
        .ToLookup(NameOf);

    public static string NameOf(Type type) =>
        (type.DeclaringType is { } outer ? $"{NameOf(outer)}." : "") + type.Name.Split('`')[0];

    public static IEnumerable<Type> Named(string name) => Known[name];

    /// <summary>Whether a type may stand where another is declared. The open <c>IAnalysis</c> means any step.</summary>
    public static bool Fits(Type type, Type declared) =>
        declared.IsGenericTypeDefinition
            ? type.GetInterfaces().Any(face => face.IsGenericType && face.GetGenericTypeDefinition() == declared)
            : type.IsAssignableTo(declared);

    public static RecordShape Of(Type type) => Shapes.GetOrAdd(type, Discover);

    private static RecordShape Discover(Type type)
    {
        var isRecord = type.GetMethod("PrintMembers", Own) is not null;
        if (
            type.Assembly != typeof(Model).Assembly
            || type.IsAbstract
            || !isRecord
            || type == typeof(Dataset)
            || type.IsAssignableTo(typeof(ModelFit))
        )
            throw new SavingFault($"it holds a {NameOf(type)}, which is none of the library's specifications");
        var lineage = new List<Type>();
        for (var level = type; level is not null; level = level.BaseType)
            lineage.Add(level);
        PropertyInfo[] properties =
        [
            .. lineage.SelectMany(level => level.GetProperties(Own)).DistinctBy(property => property.Name),
        ];
        FieldInfo[] fields = [.. lineage.SelectMany(level => level.GetFields(Own))];
        var nullability = new NullabilityInfoContext();

        Func<object, object?>? KeeperOf(ParameterInfo parameter)
        {
            bool Matches(MemberInfo member) =>
                member.Name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase);
            return Array.Find(properties, Matches) is { } property ? property.GetValue
                : Array.Find(fields, Matches) is { } field ? field.GetValue
                : null;
        }

        var constructor =
            type.GetConstructors(Own)
                .Where(each => each.GetParameters().All(parameter => KeeperOf(parameter) is not null))
                .MaxBy(each => each.GetParameters().Length)
            ?? throw new SavingFault($"a {NameOf(type)} does not keep its constructor's arguments");
        SavedMember[] arguments =
        [
            .. from parameter in constructor.GetParameters()
            let name = char.ToUpperInvariant(parameter.Name![0]) + parameter.Name[1..]
            select new SavedMember(
                name,
                parameter.ParameterType,
                KeeperOf(parameter)!,
                nullability.Create(parameter).WriteState == NullabilityState.Nullable
            ),
        ];
        var settings =
            from property in properties
            where property.CanWrite && !property.IsDefined(typeof(JsonIgnoreAttribute))
            where
                !arguments.Any(argument => argument.Name.Equals(property.Name, StringComparison.OrdinalIgnoreCase))
            select (
                new SavedMember(
                    property.Name,
                    property.PropertyType,
                    property.GetValue,
                    nullability.Create(property).WriteState == NullabilityState.Nullable
                ),
                property
            );
        return new(constructor, arguments, [.. settings]);
    }
}
