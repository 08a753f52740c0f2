using System.Text;
using System.Text.Unicode;

namespace PureEcon;

/// <summary>What all readers and writers share: opening the file, and turning every failure into a typed error.</summary>
internal static class DataFile
{
    /// <summary>What text that is not UTF-8 most often is.</summary>
    public static Encoding Windows1252 => field ??= CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Fin<T> Read<T>(string path, Func<Stream, Fin<T>> read)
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
            if (!stream.CanSeek)
                return new UnreadableFile(path, "it is a pipe or a device", "Save the data to a file first.");
            return Gzip.IsPacked(stream) ? Gzip.Read(stream, read) : read(stream);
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

    public static Fin<Unit> Write(string path, Dataset data, Action<Stream, Dataset> write) =>
        data.Columns.Count == 0
            ? new UnwritableFile(path, "the data have no variables", "Read or generate some first.")
            : AtomicFile.Write(
                path,
                stream =>
                {
                    if (Gzip.IsNamed(path))
                        Gzip.Write(stream, plain => write(plain, data));
                    else
                        write(stream, data);
                }
            );

    /// <summary>The extension in capitals, or the one before <c>.gz</c>.</summary>
    public static string Extension(string path) =>
        Path.GetExtension(Gzip.IsNamed(path) ? path[..^3] : path).ToUpperInvariant();

    /// <summary>Another library's parser may throw anything at a damaged file.</summary>
    public static T FromLibrary<T>(string format, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not Fault)
        {
            throw new Fault(
                $"it is damaged, encrypted or not {format} ({failure.Message.TrimEnd('.')})",
                "Get a fresh copy of the file, or save it again."
            );
        }
    }

    /// <summary>Missing, and without a tag.</summary>
    public static bool IsBlank(double value) => double.IsNaN(value) && Missing.TagOf(value).IsNone;

    public static string Decode(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252).GetString(bytes);

    /// <summary>Unwinds a reader or writer to the call that opened its file.</summary>
    internal sealed class Fault(string problem, string remedy) : Exception(problem)
    {
        public string Remedy => remedy;
    }
}
