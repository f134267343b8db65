export function recordQuery(): void {}
