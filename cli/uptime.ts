/** In milliseconds. Node takes a moment to load `performance`. */
export const uptime = (): number => 1000 * process.uptime();
