"""What a heading means, in a dozen languages. A word that is missing here costs only an option."""

import re
import unicodedata


def _words(text: str) -> list[str]:
    """Without case, accents and punctuation."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("#", " nr "))
    return re.findall(r"[^\W_]+", "".join(x for x in letters if not unicodedata.combining(x)))


_VOCABULARY = {
    "agent": """agent player person people participant student heir sibling respondent name
        who bidder member child children beneficiary roommate flatmate partner user voter
        spouse erbe erben erbin teilnehmer spieler geschwister personen nom héritier joueur
        personne prénom nombre heredero persona participante agente jugador nome erede
        herdeiro pessoa naam erfgenaam deelnemer imię osoba spadkobierca namn navn isim имя
        наследник участник агент שם 姓名 名前 名字 氏名 继承人 相続人 参与者 이름""",
    "good": """item good asset object thing lot property possession resource chore task room
        article gegenstand gegenstände objekt güter gut artikel posten objet bien objeto
        artículo oggetto bene beni bem bens voorwerp przedmiot föremål eşya предмет вещь товар
        имущество פריט 物品 品目 财产 資産 资产 물품""",
    "value": """value valuation utility point score bid rating wert punkte valeur valor valore
        waarde wartość оценка 价值""",
    "id": """id nr no index unnamed respondent identifier matrikelnummer nummer numéro número lfd
        номер 编号 序号 番号""",
    "remark": """note comment remark description timestamp date time email mail age price appraisal
        notiz notizen kommentar bemerkung zeitstempel datum preis remarque commentaire horodateur
        prix nota comentario fecha precio opmerking uwagi примечание комментарий дата цена
        备注 備考""",
    "total": """total sum subtotal summe gesamt gesamtsumme insgesamt somme suma soma somma
        totale totaal som summa totalt razem celkem toplam összesen итого всего сумма 合计 总计 合計
        總計 합계""",
    "average": """average mean avg median maximum minimum durchschnitt mittelwert moyenne promedio
        gemiddelde średnia среднее 平均""",
    "quantity": """quantity quantities qty copies count unit multiplicity anzahl menge stück
        stückzahl quantité cantidad quantità quantidade aantal ilość antal adet количество
        כמות 数量 個数 수량""",
    "claim": """entitlement weight claim quota capacity budget priority anspruch erbquote
        erbteil gewicht gewichtung droit poids derecho cuota peso waga вес 权重""",
    "share": "share anteil part parte aandeel udział доля 份额",
}
_KINDS = {kind: set(_words(words)) for kind, words in _VOCABULARY.items()}
_FILLERS = {*_words("name id nr no number of the your full first grand all row column address in")}
_FILLERS |= _KINDS["value"] | {*_words("de des du der eur usd gbp chf marca temporal")}


def _is_among(word: str, words: set[str]) -> bool:
    return word in words or word.removesuffix("s") in words


def mentions(heading: str, kind: str) -> bool:
    return any(_is_among(word, _KINDS[kind]) for word in _words(heading[:200]))


def means(heading: str, kind: str) -> bool:
    """Whether the heading says this and nothing else, as `Total points` does, and `Total Recall`
    does not. In a corner such as `heir / item`, the first part speaks of the rows."""
    heading = re.split(r"[/\\]", heading)[0] if kind in ("agent", "good") else heading
    words = _words(re.sub(r"^Unnamed: \d+$", "unnamed", heading[:200]))
    fits = (_is_among(word, _KINDS[kind]) or _is_among(word, _FILLERS) for word in words)
    return mentions(heading, kind) and all(fits)


def is_corner(heading: str) -> bool:
    """Whether it stands above names, even above names that are numbers."""
    return any(means(heading, kind) for kind in ("agent", "good", "id"))


def is_id(heading: str) -> bool:
    """Also of anything else, as in `Customer ID`."""
    last = _words(heading[:200])[-1:]
    return means(heading, "id") or last in (["id"], ["nr"], ["nummer"], ["identifier"])
