import { Failure } from './errors.ts';

/** Tasks are Unix processes in Unix pipes, so on Windows this says so before anything else can crash. */
export function checkPlatform(): void {
  if (process.platform === 'win32')
    throw new Failure('it needs Linux or macOS, so on Windows run it inside WSL (wsl --install).');
}
