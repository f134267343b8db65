/** The command line is wrong: the message is printed with the usage, and the exit code is 2. */
export class UsageError extends Error {}
