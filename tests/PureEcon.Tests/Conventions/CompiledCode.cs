using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace PureEcon.Tests.Conventions;

/// <summary>What the library's methods refer to, from their instructions, and where they were written, from its symbols.</summary>
internal static class CompiledCode
{
    private const BindingFlags Declared =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.Static
        | BindingFlags.DeclaredOnly;

    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null))
        .ToDictionary(code => code.Value);

    private static readonly MetadataReaderProvider Symbols = MetadataReaderProvider.FromPortablePdbImage([
        .. File.ReadAllBytes(Path.ChangeExtension(typeof(Model).Assembly.Location, "pdb")),
    ]);

    public static Assembly Library => typeof(Model).Assembly;

    public static IEnumerable<MethodBase> MethodsOf(Type type) =>
        type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared));

    /// <summary>Null for a method that has no source.</summary>
    public static string FileOf(MethodBase method)
    {
        var reader = Symbols.GetMetadataReader();
        var document = reader
            .GetMethodDebugInformation(MetadataTokens.MethodDefinitionHandle(method.MetadataToken))
            .Document;
        return document.IsNil ? null : reader.GetString(reader.GetDocument(document).Name).Replace('\\', '/');
    }

    public static IEnumerable<MemberInfo> UsedBy(MethodBase method)
    {
        var bytes = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (var at = 0; at < bytes.Length; )
        {
            var code = Codes[bytes[at] == 0xFE ? (short)(0xFE00 | bytes[at + 1]) : bytes[at]];
            at += code.Size;
            if (
                code.OperandType
                is OperandType.InlineMethod
                    or OperandType.InlineField
                    or OperandType.InlineType
                    or OperandType.InlineTok
            )
                yield return method.Module.ResolveMember(
                    BitConverter.ToInt32(bytes, at),
                    method.DeclaringType.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : []
                );
            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(bytes, at),
                _ => 4,
            };
        }
    }
}
