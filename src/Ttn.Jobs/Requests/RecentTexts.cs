using System.Collections.Concurrent;
using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;

namespace Ttn.Jobs.Requests;

/// <summary>
/// Programs and observables as they were read lately, so that a loop over angles parses nothing twice. Any thread may use it.
/// </summary>
internal sealed class RecentTexts
{
    private const long MostCharacters = 4_000_000, EntryCharacters = 1000;

    /// <summary>
    /// A program without inputs holds all its gates, and definitions can make those many more than its characters.
    /// </summary>
    private const long GateCharacters = 10;

    private readonly ConcurrentDictionary<(NamedText Source, UPhase? Phase), QasmProgram> programs = new();
    private readonly ConcurrentDictionary<(string Text, int Qubits, bool OnDevice), PauliSum> sums = new();
    private long characters;

    public QasmProgram ProgramOf(Request request)
    {
        if (programs.TryGetValue((request.Source, request.Options.UPhase), out QasmProgram? known)
            && known.Includes.All(file => request.Includes.GetValueOrDefault(file.Key) == file.Value))
        {
            return known;
        }

        QasmProgram read = programs[(request.Source, request.Options.UPhase)] = request.ReadProgram();
        long texts = request.Source.Text.Length + read.Includes.Values.Sum(text => (long)text.Length);
        Count(texts + GateCharacters * read.HeldInstructions);
        return read;
    }

    public PauliSum SumOf(string text, int qubits, bool onDevice) => sums.GetOrAdd((text, qubits, onDevice), _ =>
    {
        Count(text.Length);
        return PauliSumReader.Read(text, qubits, onDevice);
    });

    /// <summary>Between two jobs: forgets everything if it has become too much.</summary>
    public void Trim()
    {
        if (Interlocked.Read(ref characters) <= MostCharacters)
            return;
        Interlocked.Exchange(ref characters, 0);
        programs.Clear();
        sums.Clear();
    }

    private void Count(long size) => Interlocked.Add(ref characters, EntryCharacters + size);
}
