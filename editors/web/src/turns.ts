/**
 * Calls that come while `work` goes on are answered by one more run. A failure is passed over: it
 * means that the server has started again, and a status follows that.
 */
export function oneAtATime(work: () => Promise<void>): () => void {
  let calls = 0;
  async function run(): Promise<void> {
    while (calls > 0) {
      calls = 1;
      await work().catch(() => undefined);
      calls -= 1;
    }
  }
  return () => {
    if (calls++ === 0) void run();
  };
}
