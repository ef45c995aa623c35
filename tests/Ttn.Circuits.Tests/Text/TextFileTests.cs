using System.Text;
using Ttn.Circuits.Text;

namespace Ttn.Circuits.Tests.Text;

public class TextFileTests
{
    private const string Clean = "// café\nqreg q[1];\n";

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    [InlineData("latin1", false)]
    public void Every_encoding_gives_the_same_text(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] body = encoding.GetBytes(Clean.ReplaceLineEndings("\r\n"));
        Assert.Equal(Clean, Read(mark ? [.. encoding.GetPreamble(), .. body] : body));
    }

    [Fact]
    public void Legacy_bytes_leave_the_UTF8_around_them_alone() =>
        Assert.Equal("π \"a\" // …\n", Read([.. "π "u8, 0x93, (byte)'a', 0x94, .. "\u00A0// "u8, 0x85, 13]));

    [Theory]
    [InlineData("import numpy as np\n", "Python script")]
    [InlineData("#!/usr/bin/env python3\nx = 1", "Python script")]
    [InlineData("{\n \"cells\": []}", "notebook")]
    [InlineData("<!DOCTYPE html>", "web page")]
    [InlineData("{\\rtf1", "rich text")]
    [InlineData("QISKIT\f\u0001", "QPY")]
    [InlineData("\u007FELF\u0002\0\0", "binary")]
    public void A_file_of_another_kind_is_named(string content, string words) =>
        Assert.Contains(words, Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(content))).Problem);

    [Fact]
    public void A_script_that_starts_like_anything_else_is_known_by_its_name() => Assert.Equal(
        "make.py is a Python script",
        Assert.Throws<InputException>(() => TextFile.Read(new MemoryStream("n = 5\n"u8.ToArray()), "make.py")).Problem);

    [Fact]
    public void A_path_is_read_or_its_fault_is_named()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ttn é ");
        try
        {
            string path = Path.Combine(folder.FullName, "bell.qasm");
            File.WriteAllText(path, Clean);
            Assert.Equal(Clean, TextFile.Read(path));
            Assert.Contains("folder", Assert.Throws<InputException>(() => TextFile.Read(folder.FullName)).Problem);
            Assert.Equal("did you mean 'bell.qasm'?", Assert.Throws<InputException>(() => TextFile.Read(path[..^1])).Hint);
            Assert.Contains("not a file name", Assert.Throws<InputException>(() => TextFile.Read("")).Problem);
            using (FileStream stream = File.OpenWrite(path))
                stream.SetLength(Limit.FileSize.Most + 1);
            Assert.Contains("limit", Assert.Throws<InputException>(() => TextFile.Read(path)).Problem);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string Read(byte[] bytes) => TextFile.Read(new MemoryStream(bytes), "file");
}
