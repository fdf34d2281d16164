// Package unstable holds, in the folders below it, the code that the SDK shares with the Terraform provider.
//
// None of it is part of the SDK's promise: any release may change or remove it. Do not import it.
// It is not under sdk/internal only because Go would then keep the provider out too.
package unstable
