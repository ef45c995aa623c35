using System.Runtime.CompilerServices;

// The options are the fields of a request, so they live with it. Programs find them here, as they always have.
[assembly: TypeForwardedTo(typeof(Ttn.InitialState))]
[assembly: TypeForwardedTo(typeof(Ttn.NoiseModel))]
[assembly: TypeForwardedTo(typeof(Ttn.OutputOptions))]
[assembly: TypeForwardedTo(typeof(Ttn.QueryOptions))]
[assembly: TypeForwardedTo(typeof(Ttn.RunOptions))]
[assembly: TypeForwardedTo(typeof(Ttn.TreeShape))]
[assembly: TypeForwardedTo(typeof(Ttn.UPhase))]
