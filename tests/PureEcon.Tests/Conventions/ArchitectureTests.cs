using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace PureEcon.Tests.Conventions;

public partial class ArchitectureTests
{
    private static readonly string Source = $"{Support.Root}/src/PureEcon/".Replace('\\', '/');

    /// <summary>Each folder's row in the table of layers.</summary>
    private static readonly Dictionary<string, int> Layers = File.ReadLines($"{Support.Root}/docs/architecture.md")
        .Where(line => line.StartsWith("| `", StringComparison.Ordinal))
        .SelectMany((line, row) => Quoted().Matches(line.Split('|')[1]).Select(name => (name.Groups[1].Value, row)))
        .ToDictionary();

    /// <summary>A partial type belongs to the first folder that has a part of it.</summary>
    private static readonly Dictionary<string, string> Homes = (
        from folder in Layers.Keys
        from file in Directory.EnumerateFiles(Source + folder, "*.cs", SearchOption.AllDirectories)
        let text = File.ReadAllText(file)
        from declared in Declaration().Matches(text)
        orderby Layers[folder]
        select (Name: $"{Namespace().Match(text).Groups[1]}.{declared.Groups[1]}", folder)
    )
        .DistinctBy(each => each.Name)
        .ToDictionary();

    private static IEnumerable<Type> Steps =>
        CompiledCode
            .Library.GetExportedTypes()
            .Concat(typeof(Plots.Chart).Assembly.GetExportedTypes())
            .Where(type => type.GetInterfaces().Any(face => face.Name == "IStep`2"));

    private static IEnumerable<(MethodBase Method, MemberInfo Used)> Uses =>
        CompiledCode
            .Library.GetTypes()
            .SelectMany(CompiledCode.MethodsOf)
            .SelectMany(CompiledCode.UsedBy, (method, used) => (method, used));

    [Fact]
    public void Every_folder_has_a_layer() =>
        Assert.Equal(
            Directory.GetDirectories(Source).Select(Path.GetFileName).Except(["bin", "obj"]).Order(),
            Layers.Keys.Order()
        );

    [Fact]
    public void Each_folder_uses_only_those_above_it()
    {
        var upward =
            from use in Uses
            where CompiledCode.FileOf(use.Method) is not null
            let user = FolderOf(use.Method)
            let used = FolderOf(use.Used)
            where user is not null && used is not null && Layers[used] > Layers[user]
            select $"{user}/{Path.GetFileName(CompiledCode.FileOf(use.Method))} uses {used}: {(use.Used as Type ?? use.Used.DeclaringType).Name}";
        Assert.True(!upward.Any(), string.Join('\n', upward.Distinct()));
    }

    [Fact]
    public void The_library_touches_no_clock_console_culture_or_global_generator()
    {
        string[] names = [.. Uses.Select(use => $"{use.Used.DeclaringType?.FullName}.{use.Used.Name}").Distinct()];
        Assert.Contains("System.Math.Exp", names);
        Assert.DoesNotContain(names, name => Impure().IsMatch(name));
    }

    [Fact]
    public void Nothing_public_can_be_changed()
    {
        static bool IsMutable(Type type) =>
            type.IsArray
            || type.Name is "List`1" or "Dictionary`2" or "HashSet`1" or "Seq`1" or "Arr`1" or "Span`1"
            || type.GenericTypeArguments.Any(IsMutable);
        var types = CompiledCode
            .Library.GetExportedTypes()
            .Concat(typeof(Plots.Chart).Assembly.GetExportedTypes())
            .Where(type => !type.IsEnum)
            .ToArray();
        Assert.DoesNotContain(
            types.SelectMany(type => type.GetFields()),
            field => !field.IsLiteral && !field.IsInitOnly
        );
        Assert.DoesNotContain(
            types.SelectMany(type => type.GetProperties()),
            property =>
                IsMutable(property.PropertyType)
                || property
                    .GetSetMethod()
                    ?.ReturnParameter.GetRequiredCustomModifiers()
                    .Contains(typeof(IsExternalInit)) == false
        );
    }

    [Fact]
    public void Every_step_names_its_arguments_as_a_positional_record_does() =>
        Assert.Empty(
            from type in Steps
            from parameter in type.GetConstructors().SelectMany(constructor => constructor.GetParameters())
            where !char.IsUpper(parameter.Name![0])
            select $"{type.Name}({parameter.Name})"
        );

    [Fact]
    public void An_option_has_one_form_on_every_step()
    {
        string[] shared =
        [
            "Where",
            "Weights",
            "Seed",
            "By",
            "Strata",
            "Cluster",
            "Offset",
            "Exposure",
            "Lower",
            "Upper",
            "Constant",
            "Constraints",
            "Optimization",
            "Data",
            "Absorb",
            "Covariates",
            "Quantile",
        ];
        var forms =
            from type in Steps
            from property in type.GetProperties()
            where shared.Contains(property.Name) && property.PropertyType != typeof(Spatial.SpatialWeights)
            group type.Name by (property.Name, property.PropertyType) into form
            group $"{form.Key.Name} is a {form.Key.PropertyType.Name} in {form.First()}" by form.Key.Name;
        Assert.Empty(forms.Where(option => option.Count() > 1).SelectMany(option => option));
    }

    private static string FolderOf(MemberInfo member)
    {
        var type = member as Type ?? member.DeclaringType;
        if (type.Assembly != CompiledCode.Library || type.IsGenericParameter)
            return null;
        if (
            member is MethodBase method
            && method.Module == CompiledCode.Library.ManifestModule
            && !type.IsArray
            && CompiledCode.FileOf(method) is { } file
        )
            return file.Split("src/PureEcon/")[^1].Split('/')[0] is var folder && Layers.ContainsKey(folder)
                ? folder
                : null;
        while (type.HasElementType || type.DeclaringType is not null)
            type = type.GetElementType() ?? type.DeclaringType;
        return Homes.GetValueOrDefault($"{type.Namespace}.{type.Name.Split('`')[0]}");
    }

    [GeneratedRegex("`(\\w+)`")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex Namespace();

    [GeneratedRegex(
        @"^(?:public|internal)[a-z ]* (?:record|class|struct|enum|interface) ([A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();

    [GeneratedRegex(
        @"^System\.(Console|Random|TimeProvider|Diagnostics\.(Stopwatch|Process|Trace|Debug)|Net\.(Http|Sockets)|Security\.Cryptography\.RandomNumberGenerator)\.|\.get_(Now|UtcNow|Today|TickCount(64)?|CurrentCulture|CurrentUICulture)$|\.(NewGuid|GetEnvironmentVariable)$|^MathNet\.Numerics\.(Random\.|Distributions\..*\.Samples?$)"
    )]
    private static partial Regex Impure();
}
