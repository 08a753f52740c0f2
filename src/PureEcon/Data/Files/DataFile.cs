using System.Text;
using System.Text.Unicode;

namespace PureEcon;

/// <summary>What all file readers share: opening the file, and turning every failure into a typed error.</summary>
internal static class DataFile
{
    /// <summary>What text that is not UTF-8 most often is.</summary>
    public static Encoding Windows1252 => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Fin<Dataset> Read(string path, Func<Stream, Fin<Dataset>> read)
    {
        try
        {
            if (!File.Exists(path))
                return new UnreadableFile(
                    path,
                    Directory.Exists(path) ? "it is a folder" : "there is no such file",
                    "Check the path."
                );
            using var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite,
                1 << 16,
                FileOptions.SequentialScan
            );
            return stream.CanSeek
                ? read(stream)
                : new UnreadableFile(path, "it is a pipe or a device", "Save the data to a file first.");
        }
        catch (Fault fault)
        {
            return new UnreadableFile(path, fault.Message, fault.Remedy);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return new UnreadableFile(path, failure.Message.TrimEnd('.'), "Check the file's permissions.");
        }
    }

    public static string Decode(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252).GetString(bytes);

    /// <summary>Unwinds a reader to <see cref="Read"/>.</summary>
    internal sealed class Fault(string problem, string remedy) : Exception(problem)
    {
        public string Remedy => remedy;
    }
}
