namespace Ttn.Engine.Jobs;

/// <summary>A job could not be finished, through no fault of its input.</summary>
internal class JobFailedException(string message) : Exception(message);
