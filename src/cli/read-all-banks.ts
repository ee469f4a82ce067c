/** Reads a listing of banks to its last page. */
export async function readAllBanks<Entry>(
  readPage: (pageToken: string) => Promise<{ banks: Entry[]; nextPageToken: string }>,
): Promise<Entry[]> {
  const banks: Entry[] = [];
  let pageToken = "";
  do {
    const page = await readPage(pageToken);
    banks.push(...page.banks);
    pageToken = page.nextPageToken;
  } while (pageToken !== "");
  return banks;
}
