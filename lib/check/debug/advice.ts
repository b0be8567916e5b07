/** The last line of a failed task's report starts with this. */
export const DEBUG_ADVICE = 'To find the records at fault';
/** A job in the sandbox cannot be started again by itself, as its files go with the sandbox. */
export const SANDBOX_DEBUG_ADVICE = `${DEBUG_ADVICE}, start the sandbox with --debug DIR.`;
