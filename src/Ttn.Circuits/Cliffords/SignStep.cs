using Ttn.Circuits.Model;

namespace Ttn.Circuits.Cliffords;

/// <summary>One step of a <see cref="SignProgram"/>. A slot holds one bit of each shot.</summary>
internal abstract record SignStep;

/// <summary>Flips a slot wherever another is set.</summary>
internal sealed record Xor(int Slot, int By) : SignStep;

internal sealed record Clear(int Slot) : SignStep;

/// <summary>Fills a slot with fair coins.</summary>
internal sealed record Toss(int Slot) : SignStep;

/// <summary>Draws errors for the shots that are active, given the slot of each row.</summary>
internal sealed record DrawErrors(PauliErrors Errors, int[] Slots) : SignStep;

internal sealed record DrawMisreading(Misread Misread) : SignStep;

/// <summary>The active shots that take the jump move to the slot <paramref name="Waiting"/>.</summary>
internal sealed record Skip(Jump Jump, int Waiting) : SignStep;

/// <summary>For the shots that are active.</summary>
internal sealed record Calculate(Compute Compute) : SignStep;

/// <summary>The tree's next choice, which is in this slot.</summary>
internal abstract record TreeChoice(int Slot) : SignStep;

/// <summary>The slot says in which shots a <see cref="SignedRotation"/> goes backwards.</summary>
internal sealed record Direction(int Slot) : TreeChoice(Slot);

/// <summary>The slot gets the value from which the tree resets a wire.</summary>
internal sealed record TreeOutcome(int Slot) : TreeChoice(Slot);
