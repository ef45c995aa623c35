using System.Collections.Concurrent;
using Ttn.Circuits.Channels;
using Ttn.Circuits.Model;
using Ttn.Circuits.Observables;
using Ttn.Circuits.OpenQasm;
using Ttn.Circuits.Text;

namespace Ttn.Jobs.Requests;

/// <summary>
/// Programs, noise models and observables as they were read lately, so that a loop over angles parses nothing twice. Any thread
/// may use it.
/// </summary>
internal sealed class RecentTexts
{
    private const long MostCharacters = 8_000_000, EntryCharacters = 1000;

    /// <summary>
    /// A program without inputs holds all its gates, and definitions can make those many more than its characters.
    /// </summary>
    private const long GateCharacters = 10;

    private readonly ConcurrentDictionary<(NamedText Source, UPhase? Phase, NoiseRules? Noise), QasmProgram> programs = new();
    private readonly ConcurrentDictionary<NamedText, NoiseRules> models = new();
    private readonly ConcurrentDictionary<(string Text, int Qubits, bool OnDevice), PauliSum> sums = new();
    private long characters;

    public QasmProgram ProgramOf(Request request)
    {
        NoiseRules? noise = request.Options.Noise?.Rules(file => models.GetOrAdd(file, _ =>
        {
            Count(file.Text.Length);
            return NoiseModelReader.Read(file);
        }));
        if (programs.TryGetValue((request.Source, request.Options.UPhase, noise), out QasmProgram? known)
            && known.Includes.All(file => request.Includes.GetValueOrDefault(file.Key) == file.Value))
        {
            return known;
        }

        QasmProgram read = programs[(request.Source, request.Options.UPhase, noise)] = request.ReadProgram(noise);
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
        models.Clear();
        sums.Clear();
    }

    private void Count(long size) => Interlocked.Add(ref characters, EntryCharacters + size);
}
