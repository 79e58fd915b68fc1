"""Put the pictures that a cell names into the page itself."""

import base64
import mimetypes
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote

from bs4 import BeautifulSoup

ATTACHMENT = "attachment:"
ON_THE_WEB = re.compile(r"(https?:)?//", re.IGNORECASE)
NAME_WITH_SPACES = re.compile(r'(!\[[^\]]*\]\()([^()<>"\n]* [^()<>"\n]*)\)')


class MissingPicture(Exception):
    """Names the picture, and the cell that wants it."""


def spellings(source: str) -> list[str]:
    """A name may be percent-encoded, and its accents composed or apart."""
    names = (source, unquote(re.split(r"[?#]", source)[0]))
    return [unicodedata.normalize(form, n) for n in names for form in ("NFC", "NFD")]


@dataclass
class Pictures:
    """Where the pictures of one cell are found."""

    folder: Path
    attachments: dict[str, dict[str, str]]
    place: str

    def find(self, source: str) -> str | None:
        """Return the picture as a data address."""
        for name in spellings(source.removeprefix(ATTACHMENT)):
            if source.startswith(ATTACHMENT):
                for mime, data in self.attachments.get(name, {}).items():
                    if data.lstrip().startswith("<"):
                        return data_address(mime, data.encode())
                    return f"data:{mime};base64,{data}"
                continue
            mime = mimetypes.guess_type(name)[0] or "image/*"
            try:
                if mime.startswith("image/"):
                    return data_address(mime, (self.folder / name).read_bytes())
            except (OSError, ValueError):
                continue
        return None

    def encode_spaces(self, text: str) -> str:
        """Markdown allows no space in a picture's name, but people write one."""

        def encode(match: re.Match[str]) -> str:
            if self.find(match[2]) is None:
                return match[0]
            return f"{match[1]}{quote(match[2], safe=':/')})"

        return NAME_WITH_SPACES.sub(encode, text)

    def embed(self, soup: BeautifulSoup) -> list[str]:
        """Return the pictures that were not found."""
        missing = []
        for image in soup.select("img[src]"):
            source = str(image["src"])
            if source.startswith("data:"):
                continue
            if ON_THE_WEB.match(source):
                link = soup.new_tag("a", href=source)
                link.string = f"[picture on the web: {image.get('alt') or source}]"
                image.replace_with(link)
            elif found := self.find(source):
                image["src"] = found
            else:
                missing.append(unquote(source))
        return missing

    def refuse(self, missing: list[str]) -> None:
        if missing:
            raise MissingPicture(
                f'{self.place} shows the picture "{missing[0]}", which is not there; '
                "add it, or correct its path from the notebook's folder"
            )


def data_address(mime: str, data: bytes) -> str:
    return f"data:{mime};base64,{base64.b64encode(data).decode()}"
